import { spawnSync } from 'node:child_process';

/** A Python that has numpy. The first on the path may not be the one that the system's is for. */
export function findPython(): string {
  const candidates = [process.env.PYTHON, 'python3', '/usr/bin/python3', 'python'];
  const found = candidates.find(
    (name) => name && spawnSync(name, ['-c', 'import numpy']).status === 0,
  );
  if (!found) throw new Error('No Python with numpy. Install python3-numpy, or set PYTHON.');
  return found;
}
