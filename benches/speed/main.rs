//! Every ratio of `docs/performance.md`: `cargo bench`, or `cargo bench -- NAME` for some of them.

mod blocks;
mod cholesky;
mod inside;
mod programs;
mod scenes;

// The window's worker is no public API, so it is compiled in here.
#[allow(dead_code, unused_imports)]
#[path = "../../src/platform/mod.rs"]
mod platform;
#[allow(dead_code)]
#[path = "../../src/worker.rs"]
mod worker;

use std::time::Instant;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// So that a comparison is of the same steps.
const FIXED: &[&str] = &["loading.fixed_steps=true"];

const BENCHMARKS: [(&str, fn()); 19] = [
    ("fenicsx", programs::against_fenicsx),
    ("easyfea", programs::against_easyfea),
    ("baseline", programs::against_a_baseline),
    ("browser", programs::in_a_browser),
    ("cholesky", cholesky::against_faer),
    ("calculix", programs::against_calculix),
    ("threads", programs::two_threads),
    ("beam", programs::beam),
    ("steps", programs::chosen_steps),
    ("adaptation", programs::adaptation),
    ("reuse", inside::reuse),
    ("streaming", inside::streaming),
    ("mesher", inside::mesher),
    ("scaling", inside::scaling),
    ("blocks", blocks::growth),
    ("petsc", blocks::against_petsc),
    ("laws", programs::laws),
    ("typed", programs::typed_laws),
    ("avx512", programs::avx512),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.split_first().map(|(first, rest)| (first.as_str(), rest)) {
        Some((inside::MEASURE, set)) => return inside::measure(set),
        Some((inside::BLOCK, [cells])) => return blocks::measure(cells),
        _ => {}
    }
    let is_wanted = |name: &str| arguments.is_empty() || arguments.iter().any(|wanted| wanted == name);
    BENCHMARKS.into_iter().filter(|entry| is_wanted(entry.0)).for_each(|entry| entry.1());
}

fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The two take turns, so that a busy machine slows both alike. Returns the median of each one's seconds.
fn in_turns(rounds: usize, mut first: impl FnMut() -> f64, mut second: impl FnMut() -> f64) -> [f64; 2] {
    let (first, second): (Vec<f64>, Vec<f64>) = (0..rounds).map(|_| (first(), second())).unzip();
    [first, second].map(|mut times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1)
}

fn report(what: &str, [above, below]: [f64; 2], unit: &str) {
    println!("{what}: {above:.3} {unit} / {below:.3} {unit} = {:.2}", above / below);
}
