//! Validating outputs against the XML DTD that they are meant for.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use sgml_dtd::{Diagnostic, Error, ErrorKind, Source};
use sgml_parse::{Event, Options, Parser};

use super::findings::Findings;
use super::proof::Prolog;

pub struct Target {
    /// The external identifier of the DTD, as a DOCTYPE declaration has it.
    identifier: String,
    options: Options,
}

impl Target {
    /// `dtd` is a file or a public identifier. Also gives the files that the DTD is made of.
    pub fn new(dtd: &Path, base: &Options) -> Result<(Self, Vec<PathBuf>), Error> {
        let mut search = base.search().clone();
        let identifier = match dtd.to_str().filter(|text| text.contains("//") && !dtd.exists()) {
            Some(public_id) => format!("PUBLIC \"{public_id}\" \"\""),
            None => {
                let real = dtd.canonicalize().map_err(|cause| Error::read(&dtd.to_string_lossy(), cause))?;
                search = search.with_allowed(real.parent().unwrap_or(&real));
                format!("SYSTEM \"{}\"", real.to_string_lossy().replace('"', "%22"))
            }
        };
        let target =
            Self { identifier, options: Options::new().with_search(search).with_limits(*base.limits()) };
        let files = target.try_out(dtd)?;
        Ok((target, files))
    }

    /// A fault in the DTD itself would otherwise be laid at the door of every document.
    fn try_out(&self, dtd: &Path) -> Result<Vec<PathBuf>, Error> {
        let text = format!("<?xml version=\"1.0\"?><!DOCTYPE any {}>\n<any/>", self.identifier);
        let mut parser = Parser::new(Source::from_text("--target-dtd", text), &self.options)?;
        while let Some(event) = parser.next_event()? {
            let Event::Diagnostic(fault) = event else { continue };
            let is_about_sample = fault.location().is_some_and(|at| at.file() == "--target-dtd")
                && fault.code() != "dtd-not-found";
            if fault.is_error() && !is_about_sample {
                let message =
                    format!("{} cannot serve as the target, which must be an XML DTD", dtd.display());
                let refusal = Diagnostic::error("bad-target-dtd", message)
                    .with_note(fault.message(), fault.location().cloned());
                let help = "`sgmlkit dtd flatten --xml` makes an XML DTD of an SGML one";
                return Err(Error::new(ErrorKind::Usage, refusal.with_help(help)));
            }
        }
        Ok(parser
            .dependencies()
            .iter()
            .filter(|file| file.was_read())
            .map(|file| file.path().to_owned())
            .collect())
    }

    /// Reads the output at `path` as if its DOCTYPE named the target, with every line where it is.
    pub fn check(&self, path: &Path, prolog: &Prolog, findings: &mut Findings<'_>) -> Result<(), Error> {
        let name = path.to_string_lossy();
        let reader = self.retyped(path, prolog).map_err(|cause| Error::read(&name, cause))?;
        let mut parser =
            Parser::new(Source::from_reader(&name, reader).with_encoding("utf-8")?, &self.options)?;
        while let Some(event) = parser.next_event()? {
            match event {
                Event::Diagnostic(fault) if fault.is_error() => findings.add_for_target(fault),
                _ => {}
            }
        }
        Ok(())
    }

    fn retyped(&self, path: &Path, prolog: &Prolog) -> io::Result<impl Read + Send + 'static> {
        let mut file = File::open(path)?;
        let mut head = String::new();
        (&mut file).take(prolog.root_offset).read_to_string(&mut head)?;
        file.seek(SeekFrom::Start(prolog.root_offset))?;
        // Unparsed entities and notations are declared only in the output's own subset.
        let subset = prolog.subset.replace('\n', " ");
        let lines = "\n".repeat(head.matches('\n').count());
        let doctype = format!(
            "<?xml version=\"1.0\"?><!DOCTYPE {} {} [{subset}]>{lines}",
            prolog.root, self.identifier
        );
        Ok(Cursor::new(doctype).chain(file))
    }
}
