//! Generated documents, read by `sgmlkit esis` and by OpenSP's `onsgmls`, which must be installed.
//!
//!     COUNT=500 SEED=0 cargo test --test cli differential -- --ignored --nocapture
//!
//! Document N depends on nothing but N, so `COUNT=1 SEED=N` repeats a failure. `SGMLKIT` names another
//! build of the program.

mod attributes;
mod case;
mod declaration;
mod dtd;
mod instance;
mod judge;
mod model;

use rayon::prelude::*;

use self::case::{Case, Family};
use self::judge::{Verdict, judge, shrink};

/// Shrinking costs hundreds of runs, so only the first few disagreements get it.
const SHOWN: u64 = 5;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

#[test]
#[ignore = "needs onsgmls"]
fn generated_documents_read_as_in_onsgmls() {
    compare(Family::Minimized);
}

#[test]
#[ignore = "needs onsgmls"]
fn invalid_documents_read_as_in_onsgmls_without_validation() {
    compare(Family::Unvalidated);
}

#[test]
#[ignore = "needs onsgmls"]
fn documents_in_other_syntaxes_read_as_in_onsgmls() {
    compare(Family::Declared);
}

fn compare(family: Family) {
    let (first, count) = (setting("SEED", 0), setting("COUNT", 300));
    let verdicts: Vec<_> =
        (first..first + count).into_par_iter().map(|seed| judge(&Case::generate(seed, family))).collect();
    let (mut valid, mut invalid, mut lost_quotes, mut headers, mut unjudged) = (0, 0, 0, 0, 0);
    let mut disagreements = Vec::new();
    for (seed, verdict) in (first..).zip(verdicts) {
        match verdict {
            Verdict::Agree { is_valid: true } => valid += 1,
            Verdict::Agree { is_valid: false } => invalid += 1,
            Verdict::LostQuote => lost_quotes += 1,
            Verdict::Header => headers += 1,
            Verdict::NoOracle => unjudged += 1,
            Verdict::Disagree(difference) => disagreements.push((seed, difference)),
        }
    }
    let shown = setting("SHOWN", SHOWN) as usize;
    disagreements.par_iter().take(shown).for_each(|(seed, difference)| {
        let (case, difference) = shrink(Case::generate(*seed, family), difference.clone());
        println!("=== SEED={seed}: {}\n{case}", difference.detail);
    });
    for (seed, difference) in disagreements.iter().skip(shown) {
        println!("SEED={seed}: {}", difference.detail.replace('\n', " "));
    }
    println!("of {count}: {valid} have the same ESIS, {invalid} the same first error line");
    println!("{lost_quotes} with a lost quote are rejected at another line");
    println!("{headers} have header lines, which we skip; onsgmls fails on {unjudged}");
    println!("{} disagree", disagreements.len());
    assert!(disagreements.is_empty());
    assert!(lost_quotes + headers + unjudged <= 2 + count / 200, "too many are excused");
    assert!(count < 100 || valid > count / 4, "too few are valid for the ESIS to be put to the test");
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
