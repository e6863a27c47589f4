//! The settings that all conversions of a run share.

use std::path::{Path, PathBuf};

use sgml_dtd::{Error, Limit, Search};
use sgml_parse::Options;
use table_model::write::Format;

use super::checksum;
use super::pattern::Pattern;
use super::proof::Spelling;
use super::record::{path_text, plain_path};
use super::target::Target;
use crate::args::ReadArgs;
use crate::commands::{FormArgs, ModelArgs};
use crate::render::Messages;

/// The flags that decide what the outputs hold.
#[derive(Debug)]
pub struct Wishes<'a> {
    pub form: &'a FormArgs,
    pub model: &'a ModelArgs,
    pub read: &'a ReadArgs,
    pub encodings: &'a [(Pattern, String)],
    pub exports: &'a [Format],
    pub target_dtd: Option<&'a Path>,
}

pub struct Plan {
    pub parser: Options,
    pub tables: table_model::Options,
    pub spelling: Spelling,
    pub exports: Vec<Format>,
    pub target: Option<Target>,
    /// The files that the flags and the environment name, with those that they lead to.
    pub files: Vec<PathBuf>,
    /// Stands for the version, the flags and those files.
    pub checksum: String,
}

impl Plan {
    pub fn new(root: &Path, wishes: Wishes<'_>, messages: &Messages) -> Result<Self, Error> {
        let Wishes { form, model, read, .. } = wishes;
        let search = search(root, &wishes)?;
        let mut report = messages.report();
        let parser =
            read.options_with(search.clone(), sgml_dtd::Warnings::new(), |finding| report.add(finding))?;
        report.finish();
        // Findings are counted and not kept, so there is no reason to give a document up for having many.
        let has_own_limit = read.limits.iter().any(|(limit, _)| *limit == Limit::Messages);
        let limits =
            if has_own_limit { read.limits() } else { read.limits().with(Limit::Messages, u64::MAX) };
        let parser = parser.with_limits(limits).with_lenient(true);
        let mut files = search.catalog_files();
        files.extend(form.entity_map.iter().chain(&model.vocabularies).cloned());
        let dtd_files =
            parser.dtd().into_iter().flat_map(|dtd| dtd.dependencies()).filter(|file| file.was_read());
        files.extend(dtd_files.map(|file| file.path().to_owned()));
        let target =
            wishes.target_dtd.map(|dtd| Target::new(dtd, &parser)).transpose()?.map(|(target, parts)| {
                files.extend(parts);
                target
            });
        let contents: Vec<_> = files.iter().map(|path| checksum::of_file(path).ok()).collect();
        let environment = ["SGML_SEARCH_PATH", "SP_ENCODING"].map(std::env::var_os);
        let checksum = checksum::of_text(&format!(
            "{} {wishes:?} {environment:?} {contents:?}",
            env!("CARGO_PKG_VERSION")
        ));
        let spelling =
            Spelling { options: form.options()?, names: form.names(), defaults: !form.no_defaults };
        let mut exports = wishes.exports.to_vec();
        exports.sort_by_key(|format| format.name());
        exports.dedup();
        Ok(Self {
            tables: model.options_for(parser.clone())?,
            parser: spelling.options.parser_options(parser),
            spelling,
            exports,
            target,
            files,
            checksum,
        })
    }

    pub fn search(&self) -> &Search {
        self.parser.search()
    }
}

fn search(root: &Path, wishes: &Wishes<'_>) -> Result<Search, Error> {
    wishes.encodings.iter().try_fold(wishes.read.search()?.with_root(root), |search, (pattern, label)| {
        let (root, pattern) = (root.to_owned(), pattern.clone());
        search.with_encoding_where(label, move |path| {
            let inside = path.strip_prefix(&root).ok().and_then(plain_path);
            inside.is_some_and(|inside| pattern.matches(&path_text(&inside)))
        })
    })
}
