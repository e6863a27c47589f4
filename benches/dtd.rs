//! `sgml-dtd`: compiling and comparing. The DocBook rows need Debian's `docbook` package.

use std::error::Error;

use criterion::Criterion;
use sgml_dtd::{Dtd, compare};

fn docbook(version: &str) -> Result<Dtd, sgml_dtd::Error> {
    Dtd::builder().load_path(format!("/usr/share/sgml/docbook/dtd/{version}/docbook.dtd"))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (cals, exchange) = (Dtd::builtin("cals")?, Dtd::builtin("exchange")?);
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("dtd");
    group.bench_function("compile CALS", |timer| timer.iter(|| Dtd::builtin("cals").unwrap()));
    group.bench_function("compare CALS with Exchange", |timer| {
        timer.iter(|| compare(&cals, &exchange, "table"))
    });
    if let (Ok(old), Ok(new)) = (docbook("4.1"), docbook("4.2")) {
        group.bench_function("compile DocBook 4.2", |timer| timer.iter(|| docbook("4.2").unwrap()));
        group.sample_size(10);
        group.bench_function("compare DocBook 4.1 with 4.2", |timer| {
            timer.iter(|| compare(&old, &new, "book"))
        });
    } else {
        eprintln!("DocBook 4.1 and 4.2 are not installed, so their rows are left out");
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
