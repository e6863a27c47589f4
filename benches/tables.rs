//! `table-model`: checking, resolving and writing a thousand small tables.

mod support;

use std::error::Error;
use std::io::sink;

use criterion::Criterion;
use support::{Spelling, manual};
use table_model::write::{Format, Settings, Writer};
use table_model::{Checker, Options, Source, Table};

fn write_all(tables: &[Table], format: Format) -> Result<(), table_model::Error> {
    let mut writer = Writer::new(format, sink(), &Settings::new());
    for table in tables {
        writer.table(table)?;
    }
    writer.finish().map(drop)
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = manual(1000, Spelling::Minimized)?;
    let found = table_model::read_str(&text)?;
    assert_eq!((found.tables().len(), found.diagnostics()), (1000, &[][..]));
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("tables");
    group.bench_function("check", |timer| {
        timer.iter(|| Checker::new(Source::from_text("manual", &*text), &Options::new()).unwrap().count());
    });
    group.bench_function("resolve", |timer| timer.iter(|| table_model::read_str(&text).unwrap()));
    for format in [Format::Text, Format::Json, Format::Html, Format::Csv] {
        group.bench_function(format!("to {}", format.name()), |timer| {
            timer.iter(|| write_all(found.tables(), format).unwrap())
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
