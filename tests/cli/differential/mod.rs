//! Generated documents, read by `sgmlkit esis` and by OpenSP's `onsgmls`, which must be installed.
//!
//!     COUNT=500 SEED=0 cargo test --test cli differential -- --ignored --nocapture
//!
//! Document N depends on nothing but N, so `COUNT=1 SEED=N` repeats a failure. `SGMLKIT` names another
//! build of the program.

mod attributes;
mod case;
mod dtd;
mod instance;
mod judge;
mod model;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use self::case::Case;
use self::judge::{Verdict, judge, shrink};

/// Shrinking costs hundreds of runs, so only the first few disagreements get it.
const SHOWN: u64 = 5;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

#[test]
#[ignore = "needs onsgmls"]
fn generated_documents_read_as_in_onsgmls() {
    let (first, count) = (setting("SEED", 0), setting("COUNT", 300));
    let accepted = AtomicUsize::new(0);
    let disagreements: Vec<_> = (first..first + count)
        .into_par_iter()
        .filter_map(|seed| match judge(&Case::generate(seed)) {
            Verdict::Agree { is_valid } => {
                accepted.fetch_add(usize::from(is_valid), Relaxed);
                None
            }
            Verdict::Disagree(difference) => Some((seed, difference)),
        })
        .collect();
    let shown = setting("SHOWN", SHOWN) as usize;
    disagreements.par_iter().take(shown).for_each(|(seed, difference)| {
        let (case, difference) = shrink(Case::generate(*seed), difference.clone());
        println!("=== SEED={seed}: {}\n{case}", difference.detail);
    });
    for (seed, difference) in disagreements.iter().skip(shown) {
        println!("SEED={seed}: {}", difference.detail.replace('\n', " "));
    }
    let (accepted, agreed) = (accepted.into_inner() as u64, count - disagreements.len() as u64);
    println!("{agreed} of {count} agree; {accepted} of those are valid");
    assert!(disagreements.is_empty());
    assert!(
        count < 100 || accepted > count / 4,
        "too few valid documents for the ESIS to be put to the test"
    );
}

/// Choices that read as the odds they stand for.
trait Chance {
    fn percent(&mut self, odds: u32) -> bool;
    fn pick<T: Copy>(&mut self, items: &[T]) -> T;
}

impl Chance for fastrand::Rng {
    fn percent(&mut self, odds: u32) -> bool {
        self.u32(..100) < odds
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.usize(..items.len())]
    }
}
