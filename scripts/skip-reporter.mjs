// Ends a test run with the reasons why tests were skipped, which Vitest's own summary leaves out.
export default class SkipReporter {
  onTestRunEnd(modules) {
    const counts = new Map();
    for (const module of modules) {
      for (const test of module.children.allTests('skipped')) {
        const { note } = test.result();
        if (note) counts.set(note, (counts.get(note) ?? 0) + 1);
      }
    }
    for (const [reason, count] of counts) console.log(`Skipped ${count}: ${reason}`);
  }
}
