//! Converts documents to XML on several threads, with one compiled DTD, and takes out their tables in the same parse.
//!
//!     cargo run --example migrate -- out/xml examples/data/torque.sgml examples/data/pumps.sgml

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use sgml_parse::write::{XmlOptions, XmlWriter};
use sgml_parse::{Event, Options, Parser};
use table_model::{Collector, Found};

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

fn convert(source: &Path, folder: &Path, options: &Options) -> Outcome {
    let target = folder.join(source.file_name().ok_or("not a file")?);
    let mut parser = Parser::open(source, options)?;
    let mut writer = XmlWriter::new(File::create_new(target.with_extension("xml"))?, &XmlOptions::new());
    let (mut collector, mut tables) = (Collector::new(&table_model::Options::new()), 0);
    while let Some(event) = parser.next_event()? {
        if let Event::Diagnostic(fault) = event {
            eprintln!("{fault}");
        }
        writer.event(&event)?;
        collector.push(&event)?;
        while let Some(found) = collector.pop() {
            if let Found::Table(table) = found {
                tables += 1;
                table_model::write::csv(
                    &table,
                    File::create_new(target.with_extension(format!("{tables}.csv")))?,
                )?;
            }
        }
    }
    writer.finish()?;
    println!("{}: converted, with {tables} table(s)", source.display());
    Ok(())
}

fn main() -> Outcome {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let folder = &paths.next().ok_or("usage: migrate OUT FILE...")?;
    fs::create_dir_all(folder)?;
    // Parsers that share their options share their compiled DTDs.
    let options = &XmlOptions::new().parser_options(Options::new().with_lenient(true));
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            paths.map(|source| scope.spawn(move || convert(&source, folder, options))).collect();
        workers.into_iter().try_for_each(|worker| worker.join().map_err(|_| "a worker panicked")?)
    })
}
