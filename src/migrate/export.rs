//! Writing a document's tables beside it.

use sgml_dtd::Error;
use table_model::write::{Format, Settings, Writer};
use table_model::{Found, Reader, Table};

use super::convert::Job;
use super::record::OutputKind;
use super::store::Draft;

/// Reads the tables, writes them in each format, and counts them.
///
/// The faults of markup are known from its conversion, so only `with_faults` are they reported here.
pub fn export(job: &mut Job<'_>, formats: &[Format], with_faults: bool) -> Result<u64, Error> {
    let mut files: Vec<Option<Writer<Draft>>> = formats.iter().map(|_| None).collect();
    let mut count = 0;
    for found in Reader::open(&job.entry.path, &job.run.plan.tables)? {
        match found? {
            Found::Table(table) => {
                count += 1;
                for (&format, file) in formats.iter().zip(&mut files) {
                    add(job, &table, count, format, file)?;
                }
            }
            Found::Diagnostic(fault) if with_faults => job.findings.add(&fault),
            _ => {}
        }
    }
    for (&format, file) in formats.iter().zip(files) {
        let suffix = match format {
            Format::Cals | Format::Exchange => format!("{}.xml", format.name()),
            _ => format!("tables.{}", format.extension()),
        };
        file.map(|writer| publish(job, writer, &suffix)).transpose()?;
    }
    Ok(count)
}

fn add(
    job: &mut Job<'_>,
    table: &Table,
    number: u64,
    format: Format,
    file: &mut Option<Writer<Draft>>,
) -> Result<(), Error> {
    let mut writer = match file.take() {
        Some(writer) => writer,
        None => {
            let settings = Settings::new().with_xml(true).with_title(format!("Tables of {}", job.entry.name));
            Writer::new(format, job.run.store.draft()?, &settings)
        }
    };
    job.findings.extend(writer.table(table)?);
    // CSV has no way to hold a second table.
    if format == Format::Csv {
        return publish(job, writer, &format!("table{number:04}.csv"));
    }
    *file = Some(writer);
    Ok(())
}

fn publish(job: &mut Job<'_>, writer: Writer<Draft>, suffix: &str) -> Result<(), Error> {
    let name = format!("{}.{suffix}", job.stem);
    job.outputs.push(job.run.store.publish(writer.finish()?.finish()?, &name, OutputKind::Tables)?);
    Ok(())
}
