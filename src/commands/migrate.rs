//! `sgmlkit migrate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use sgml_dtd::{Diagnostic, Error, ErrorKind};
use table_model::write::Format;

use super::tables::formats;
use super::{FormArgs, ModelArgs};
use crate::args::ReadArgs;
use crate::migrate::{Pattern, Shard, Task, Wishes, migrate};
use crate::render::Messages;
use crate::status::Status;

const EXAMPLES: &str = "\
Examples:
  sgmlkit migrate archive -o out                                 XML, graphics and out/report.html
  sgmlkit migrate archive -o out --export xlsx                   with a workbook of tables beside each document
  sgmlkit migrate archive -o out --encoding-for 'ru/*=koi8-r'    one folder in another encoding
  parallel sgmlkit migrate archive -o out --shard {}/4 ::: 1 2 3 4
  find archive -name '*.sgm' | sgmlkit migrate archive -o out --files-from -

Run it again to resume: only what has changed is redone.";

/// Convert every document in a folder to XML, prove that nothing was lost, and write a report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The archive; nothing in it is changed
    #[arg(value_name = "DIR")]
    root: PathBuf,

    /// The folder for the XML, the manifest and the report
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Also write each document's tables beside it; repeatable [default: cals, for Word files alone]
    #[arg(long, value_name = "FORMAT", value_delimiter = ',', ignore_case = true, value_parser = formats())]
    export: Vec<Format>,

    /// Report where the output is not valid under this XML DTD: a file, or a public identifier
    #[arg(long, value_name = "DTD")]
    target_dtd: Option<PathBuf>,

    /// The encoding of the files that match, as in '*.jp.sgm=shift_jis'; repeatable, and the first match wins
    #[arg(long, value_name = "PATTERN=NAME", value_parser = encoding_rule)]
    encoding_for: Vec<(Pattern, String)>,

    /// Do not convert the files and folders that match, as in '*.bak'; repeatable
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<Pattern>,

    /// Convert even what has not changed
    #[arg(long)]
    force: bool,

    /// How many documents to work on at once [default: the number of cores]
    #[arg(short, long, value_name = "N", help_heading = "Splitting the work")]
    jobs: Option<NonZeroUsize>,

    /// Do the Kth of N parts of the archive, counting from 1
    #[arg(long, value_name = "K/N", help_heading = "Splitting the work")]
    shard: Option<Shard>,

    /// Do only the files in this list, one a line or NUL-separated; `-` is standard input
    #[arg(long, value_name = "FILE", help_heading = "Splitting the work")]
    files_from: Option<PathBuf>,

    /// Convert nothing: write the report, after taking in these other output folders
    #[arg(long, value_name = "OTHER", num_args = 0.., conflicts_with_all = ["shard", "files_from", "force"])]
    #[arg(help_heading = "Splitting the work")]
    merge: Option<Vec<PathBuf>>,

    #[command(flatten)]
    form: FormArgs,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    read: ReadArgs,
}

fn encoding_rule(argument: &str) -> Result<(Pattern, String), String> {
    let (pattern, name) = argument.rsplit_once('=').ok_or("expected PATTERN=NAME")?;
    Ok((pattern.parse().map_err(|cause| format!("{cause}"))?, name.to_owned()))
}

pub fn run(args: &Args, messages: &Messages) -> Result<Status, Error> {
    let task = Task {
        root: &args.root,
        out: &args.output,
        excluded: &args.exclude,
        shard: args.shard,
        list: args.files_from.as_deref(),
        force: args.force,
        merge: args.merge.as_deref(),
    };
    let wishes = Wishes {
        form: &args.form,
        model: &args.model,
        read: &args.read,
        encodings: &args.encoding_for,
        exports: &args.export,
        target_dtd: args.target_dtd.as_deref(),
    };
    let threads = rayon::ThreadPoolBuilder::new().num_threads(args.jobs.map_or(0, NonZeroUsize::get)).build();
    let threads = threads.map_err(|cause| {
        let fault = Diagnostic::error("bad-option", format!("cannot start the workers: {cause}"));
        Error::new(ErrorKind::Usage, fault.with_help("ask for fewer with --jobs"))
    })?;
    threads.install(|| migrate(&task, wishes, messages))
}
