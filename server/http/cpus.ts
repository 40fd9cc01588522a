import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

/** The cores that this process may use. Node's own count can overlook a container's quota. */
export function availableCpus(root = '/', cores = availableParallelism()): number {
  const read = (...path: string[]) => {
    try {
      return readFileSync(join(root, ...path), 'utf8');
    } catch {
      return '';
    }
  };
  const memberships = read('proc/self/cgroup');
  const version2 = ancestry(/^0::(.*)$/m.exec(memberships)?.[1]).map((group) => {
    return read('sys/fs/cgroup', group, 'cpu.max').split(' ');
  });
  const version1 = ancestry(/[:,]cpu(?:,[^:]*)?:(.*)$/m.exec(memberships)?.[1]).map((group) => {
    return ['quota', 'period'].map((name) =>
      read('sys/fs/cgroup/cpu', group, `cpu.cfs_${name}_us`),
    );
  });
  // "No quota" is spelled "max" in version 2 and -1 in version 1.
  const quotas = [...version2, ...version1]
    .map(([quota, period]) => Number(quota) / Number(period))
    .filter((share) => share > 0);
  return Math.ceil(Math.min(cores, ...quotas));
}

/** A control group and those above it, all of whose quotas bind. */
function ancestry(group = '/'): string[] {
  const names = group.split('/');
  return names.map((_, index) => names.slice(0, index + 1).join('/'));
}
