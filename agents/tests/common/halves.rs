//! Two cores for a long test that has its binary to itself.

use std::ops::Range;

/// Runs a test on each half of the seeds, side by side.
pub fn in_halves(seeds: Range<u64>, test: fn(Range<u64>)) {
    let middle = seeds.start.midpoint(seeds.end);
    std::thread::scope(|scope| {
        scope.spawn(|| test(seeds.start..middle));
        test(middle..seeds.end);
    });
}
