//! `sgmlkit xml`.

mod form;
mod parts;

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use sgml_dtd::{Diagnostic, Error, ErrorKind};
use sgml_parse::write::{SgmlWriter, XmlWriter, may_hold_several_documents};
use sgml_parse::{Event, Parser};
use table_model::Rewriter;

use super::tables::ModelArgs;
use crate::args::ReadArgs;
use crate::input;
use crate::output::{Output, Sources};
use crate::render::{Messages, Report};
use crate::status::Status;
pub use form::FormArgs;
use form::XmlArgs;
use parts::Parts;

const EXAMPLES: &str = "\
Examples:
  sgmlkit xml manual.sgml -o manual.xml                  one self-contained file
  sgmlkit xml manual.sgml --tables html                  with CALS tables rewritten as HTML
  sgmlkit xml book.sgml --keep-files -o out/book.xml     a file for each file of the source
  sgmlkit xml manual.sgml --to sgml                      normalized SGML";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Syntax {
    /// Well-formed XML
    Xml,
    /// SGML with every tag written out
    Sgml,
}

/// Write a document as well-formed XML, even if it has errors, or as normalized SGML
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// An SGML or XML file; `-` is standard input
    file: PathBuf,

    /// What to write
    #[arg(short, long, value_name = "SYNTAX", ignore_case = true, default_value = "xml")]
    to: Syntax,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    form: XmlArgs,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args, messages: &Messages) -> Result<Status, Error> {
    let target = args.output.as_deref().filter(|path| *path != Path::new("-"));
    if let Some(flag) = args.form.xml_only_flag().filter(|_| args.to == Syntax::Sgml) {
        return Err(usage(format!("{flag} is only for XML"), "leave it out, or leave out --to sgml"));
    }
    if args.form.keep_files && target.is_none() {
        return Err(usage("--keep-files writes several files".into(), "name the main one with -o"));
    }
    let mut report = messages.report();
    if let Err(failure) = convert(args, target, &mut report) {
        report.fail(&failure);
    }
    Ok(report.finish())
}

fn usage(message: String, help: &str) -> Error {
    Error::new(ErrorKind::Usage, Diagnostic::error("bad-output", message).with_help(help))
}

fn convert(args: &Args, target: Option<&Path>, report: &mut Report) -> Result<(), Error> {
    let (xml, model) = (args.form.options()?, args.model.options(&args.read, report)?);
    let named =
        [&args.file].into_iter().chain(&args.form.spelling.entity_map).chain(&args.model.vocabularies);
    let mut sources = Sources::new(named.chain(&args.read.catalogs).chain(&args.read.dtd));
    let mut source = input::open(&args.file)?;
    table_model::refuse_unless_markup(&mut source)?;
    let may_be_several = args.to == Syntax::Xml && may_hold_several_documents(&source);
    let output = Output::create(target, &sources)?;
    let mut parser = Parser::new(source, &xml.parser_options(model.parser().clone().with_lenient(true)))?;
    let mut parts = target.filter(|_| args.form.keep_files).map(Parts::beside).transpose()?;
    let output = match args.to {
        Syntax::Sgml => {
            to_sgml(&mut parser, SgmlWriter::new(output).with_names(args.form.spelling.names()), report)
        }
        Syntax::Xml => {
            let name = target.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
            let writer =
                XmlWriter::new(output, &xml).with_several_documents(may_be_several).with_file_name(&name);
            let rewriter = args.form.fragments().map(|fragments| Rewriter::new(fragments, &model));
            to_xml(&mut parser, writer, rewriter, parts.as_mut(), report)
        }
    }?;
    if let Some(target) = target {
        sources.extend(parser.dependencies().iter().map(|dependency| dependency.path()));
        sources.protect(target)?;
    }
    parts.map_or(Ok(()), |parts| parts.commit(&sources))?;
    output.commit()
}

/// Reports the parser's diagnostics, and gives `write` every event.
#[inline]
fn each_event(
    parser: &mut Parser,
    report: &mut Report,
    mut write: impl FnMut(&Event<'_>, &mut Report) -> Result<(), Error>,
) -> Result<(), Error> {
    while let Some(event) = parser.next_event()? {
        if let Event::Diagnostic(finding) = event {
            report.add(finding);
        }
        write(&event, report)?;
    }
    Ok(())
}

fn to_sgml(
    parser: &mut Parser,
    mut writer: SgmlWriter<Output>,
    report: &mut Report,
) -> Result<Output, Error> {
    let parsed = each_event(parser, report, |event, _| writer.event(event));
    parsed.and(writer.finish())
}

/// The writer finishes even after a failure, so that what has gone down a pipe is well-formed.
fn to_xml(
    parser: &mut Parser,
    mut writer: XmlWriter<Output>,
    mut rewriter: Option<Rewriter>,
    mut parts: Option<&mut Parts>,
    report: &mut Report,
) -> Result<Output, Error> {
    let parsed = each_event(parser, report, |event, report| {
        match &mut rewriter {
            None => writer.event(event)?,
            Some(rewriter) => {
                rewriter.event(event, &mut writer)?;
                rewriter.take_diagnostics().iter().for_each(|finding| report.add(finding));
            }
        }
        if writer.has_diagnostics() {
            writer.take_diagnostics().iter().for_each(|finding| report.add(finding));
        }
        match &mut parts {
            Some(parts) => writer.take_files().iter().try_for_each(|file| parts.add(file)),
            None => Ok(()),
        }
    });
    parsed.and(writer.finish())
}
