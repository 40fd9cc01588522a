import { type ChildProcess, fork } from 'node:child_process';
import type { Case, Report } from './runner.js';

export type Result = { doing: string } & ({ answer: string } | { fault: string });

const START_MS = 120_000;

/** Runs cases in another process, so that an endless loop or a crash is a result like any other. */
export class Watchdog {
  #child: ChildProcess | undefined;

  constructor(
    readonly runner: URL,
    readonly patienceMs: number,
  ) {}

  async run(next: Case): Promise<Result> {
    if (!this.#child) {
      this.#child = fork(this.runner, { execArgv: ['--import', 'tsx'] });
      const started = await this.#wait(this.#child, START_MS);
      if ('fault' in started) throw new Error(`The runner did not start. ${started.fault}`);
    }
    this.#child.send(next);
    return this.#wait(this.#child, this.patienceMs);
  }

  stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  #wait(child: ChildProcess, ms: number): Promise<Result> {
    return new Promise((resolve) => {
      let doing = '';
      const finish = (ending: { answer: string } | { fault: string }) => {
        clearTimeout(timer);
        child.off('message', hear).off('exit', exited);
        if ('fault' in ending) this.stop();
        resolve({ doing, ...ending });
      };
      const hear = (report: Report) => {
        if ('doing' in report) doing = report.doing;
        else finish('ready' in report ? { answer: 'ready' } : report);
      };
      const exited = (code: number | null, signal: string | null) => {
        finish({ fault: `The process ended with ${signal ?? code}.` });
      };
      const timer = setTimeout(() => finish({ fault: `No answer in ${ms / 1000} s.` }), ms);
      child.on('message', hear).on('exit', exited);
    });
  }
}
