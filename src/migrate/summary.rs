//! What a run says at its end.

use std::io::{self, Write};
use std::path::Path;

use sgml_dtd::Error;

use super::record::{Outcome, Record};
use super::report::{self, Report, counted, grouped};
use super::run::Progress;
use crate::output::Output;
use crate::status::Status;

/// The most causes that are named. The report has them all.
const MOST_CAUSES: usize = 5;

/// A document that cannot be read is an error of the input, and the job goes on. An output that
/// cannot be written or trusted is a failure of the job.
pub fn status(record: &Record) -> Status {
    let Some(conversion) = &record.conversion else { return Status::Clean };
    let is_own_fault = |code: &str| ["cannot-write", "proof-failed", "internal-error"].contains(&code);
    match conversion.outcome {
        Outcome::Clean | Outcome::Warnings => Status::Clean,
        Outcome::Failed if conversion.findings.iter().any(|finding| is_own_fault(&finding.code)) => {
            Status::Failed
        }
        Outcome::Errors | Outcome::Failed => Status::Errors,
    }
}

pub fn print(progress: Option<Progress>, report: Option<&Report>, folder: &Path) -> Result<(), Error> {
    let mut out = Output::stdout();
    if let Some(Progress { converted, unchanged }) = progress {
        writeln!(out, "This run: {} done, {} up to date", counted(converted, "document"), grouped(unchanged))
            .map_err(Error::write)?;
    }
    match report {
        Some(report) => overview(&mut out, report, folder),
        None => writeln!(
            out,
            "Other runs may be at work in {}. The last to end writes the report, as does --merge.",
            folder.display()
        ),
    }
    .map_err(Error::write)?;
    out.commit()
}

fn overview(out: &mut impl Write, report: &Report, folder: &Path) -> io::Result<()> {
    let summary = &report.summary;
    writeln!(out, "The archive: {}", counted(summary.files, "file"))?;
    for (status, count) in summary.statuses.iter().filter(|(_, count)| **count > 0) {
        writeln!(out, "{:>9} {}", grouped(count), status.label())?;
    }
    writeln!(
        out,
        "Proof: {} of {} read back equal to the source",
        grouped(summary.proven),
        counted(summary.xml_files, "XML file")
    )?;
    if !report.causes.is_empty() {
        writeln!(out, "Causes, by the documents that they affect:")?;
    }
    for cause in report.causes.iter().take(MOST_CAUSES) {
        writeln!(out, "{:>9} {}[{}]", grouped(cause.documents), cause.severity_name(), cause.code)?;
    }
    if report.causes.len() > MOST_CAUSES {
        writeln!(out, "{:>9} and {} more", "", report.causes.len() - MOST_CAUSES)?;
    }
    writeln!(out, "Report: {}", folder.join(report::HTML).display())
}
