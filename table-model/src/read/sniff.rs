//! Tells the kinds of input apart by their first bytes.

use crate::{Diagnostic, Error, ErrorKind, Source};

/// Enough for the prolog of most files. More is looked at only if this leaves it open.
const FIRST_LOOK: usize = 2048;
const SECOND_LOOK: usize = 1 << 16;
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

const UNREADABLE: [(&[u8], &str, &str); 7] = [
    (
        b"PK\x03\x04",
        "a ZIP archive, such as a .docx, .xlsx or .odt file",
        "unpack it, or save it as Word 97-2003 or HTML",
    ),
    (b"{\\rtf", "an RTF file", "save it as Word 97-2003 or HTML"),
    (b"\xdb\xa5\x2d\x00", "a Word 2 file", "save it as Word 97-2003"),
    (b"%PDF-", "a PDF file", "give the source that it was made from"),
    (b"\x1f\x8b", "compressed with gzip", "decompress it, for example with `zcat FILE | sgmlkit … -`"),
    (b"\xfd7zXZ\x00", "compressed with xz", "decompress it, for example with `xzcat FILE | sgmlkit … -`"),
    (b"\xffWPC", "a WordPerfect file", "save it as Word 97-2003 or HTML"),
];

/// Elements that start only pages, and those that start fragments of other documents too.
const PAGE_STARTS: [&str; 8] = ["html", "head", "body", "meta", "style", "script", "frameset", "base"];
const FRAGMENT_STARTS: [&str; 22] = [
    "table", "title", "p", "div", "center", "h1", "h2", "h3", "h4", "font", "b", "i", "a", "br", "hr", "pre",
    "ul", "span", "form", "link", "img", "figure",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PageKind {
    pub names_dtd: bool,
    pub is_html5: bool,
    pub is_xhtml: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// SGML or XML.
    Markup,
    Page(PageKind),
    Word,
}

/// `has_dtd` says that the caller has a DTD for documents that name none.
pub(crate) fn sniff(source: &mut Source, has_dtd: bool) -> Result<Kind, Error> {
    let head = source.peek(FIRST_LOOK)?;
    if head.starts_with(COMPOUND_FILE) {
        return Ok(Kind::Word);
    }
    if let Some((_, what, help)) = UNREADABLE.iter().find(|(magic, ..)| head.starts_with(magic)) {
        return Err(unreadable(source.name(), what, help));
    }
    if let Some(kind) = classify(&lower_case(head), has_dtd) {
        return Ok(kind);
    }
    Ok(classify(&lower_case(source.peek(SECOND_LOOK)?), has_dtd).unwrap_or(Kind::Markup))
}

/// Fails, naming the cause, if `source` is a Word file or in another format that is not markup.
#[doc(hidden)]
pub fn refuse_unless_markup(source: &mut Source) -> Result<(), Error> {
    match sniff(source, true)? {
        Kind::Word => Err(unreadable(
            source.name(),
            "a Word file, or another compound file",
            "`sgmlkit tables` reads its tables",
        )),
        _ => Ok(()),
    }
}

pub(crate) fn unreadable(name: &str, what: &str, help: &str) -> Error {
    let fault = Diagnostic::error("unsupported-format", format!("{name} is {what}, which cannot be read"));
    Error::new(ErrorKind::Unsupported, fault.with_subject(name).with_help(help))
}

/// Markup is ASCII, so without its zero bytes UTF-16 reads as well as the rest.
fn lower_case(head: &[u8]) -> String {
    let ascii = |byte: &u8| if byte.is_ascii() { byte.to_ascii_lowercase() as char } else { '?' };
    head.iter().filter(|byte| **byte != 0).map(ascii).collect()
}

/// `None` if the start of the text does not tell.
fn classify(text: &str, has_dtd: bool) -> Option<Kind> {
    let (mut rest, mut is_xml) = (text, false);
    loop {
        rest = &rest[rest.find('<')? + 1..];
        is_xml |= rest.starts_with("?xml");
        if let Some(comment) = rest.strip_prefix("!--") {
            rest = &comment[comment.find("-->")?..];
        } else if let Some(doctype) = rest.strip_prefix("!doctype") {
            return classify_doctype(doctype, is_xml);
        } else if rest.starts_with("!sgml") || has_dtd && rest.starts_with(char::is_alphabetic) {
            return Some(Kind::Markup);
        } else if rest.starts_with(char::is_alphabetic) {
            return classify_instance(rest, is_xml);
        }
    }
}

fn classify_doctype(text: &str, is_xml: bool) -> Option<Kind> {
    let end = text.find(['[', '>'])?;
    let mut words = text[..end].split_ascii_whitespace();
    // A browser knows nothing of an internal subset, so such a document was meant for a parser.
    if words.next() != Some("html") || text[end..].starts_with('[') {
        return Some(Kind::Markup);
    }
    let is_html5 = words.next().is_none() || text[..end].contains("about:legacy-compat");
    let is_xhtml = is_xml || text[..end].contains("xhtml");
    Some(Kind::Page(PageKind { names_dtd: !is_html5, is_html5, is_xhtml }))
}

/// `text` starts with the name of the first element.
fn classify_instance(text: &str, is_xml: bool) -> Option<Kind> {
    let page = Kind::Page(PageKind { is_xhtml: is_xml, ..PageKind::default() });
    let first = tag_name(text);
    if PAGE_STARTS.contains(&first) {
        return Some(page);
    }
    if is_xml || !FRAGMENT_STARTS.contains(&first) {
        return Some(Kind::Markup);
    }
    text.split('<').find_map(|tag| match tag_name(tag) {
        "tgroup" | "tabular" | "row" | "entry" => Some(Kind::Markup),
        "tr" | "td" | "th" | "body" | "html" => Some(page),
        _ => None,
    })
}

fn tag_name(tag: &str) -> &str {
    tag.split(|character: char| character.is_ascii_whitespace() || matches!(character, '>' | '/'))
        .next()
        .unwrap_or(tag)
}
