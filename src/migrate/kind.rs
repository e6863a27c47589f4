//! Telling documents from fragments, DTDs and other files, by how they start.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sgml_dtd::{Search, Source};

use super::record::Kind;

/// How much is read at first, and at most. A licence comment can push a DOCTYPE far down.
const LOOKS: [u64; 2] = [4 << 10, 1 << 20];

pub const GRAPHIC_EXTENSIONS: [&str; 24] = [
    "png", "jpg", "jpeg", "gif", "svg", "tif", "tiff", "eps", "pdf", "cgm", "bmp", "wmf", "emf", "ps", "pcx",
    "pict", "xbm", "xpm", "webp", "fig", "pic", "cal", "cg4", "igs",
];
const DTD_EXTENSIONS: [&str; 4] = ["dtd", "dcl", "decl", "dsl"];
const MARKUP_EXTENSIONS: [&str; 10] =
    ["sgml", "sgm", "xml", "html", "htm", "xhtml", "ofx", "qfx", "tei", "dbk"];
const DTD_KEYWORDS: [&str; 6] = ["element", "entity", "attlist", "notation", "shortref", "usemap"];

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

pub fn identify(path: &Path) -> io::Result<Kind> {
    if has_extension(path, &GRAPHIC_EXTENSIONS) {
        return Ok(Kind::Graphic);
    }
    // Old DTDs are often wrapped in a DOCTYPE, and DSSSL style sheets have one.
    if has_extension(path, &DTD_EXTENSIONS) {
        return Ok(Kind::Dtd);
    }
    let (mut file, mut head) = (File::open(path)?, Vec::with_capacity(LOOKS[0] as usize));
    for look in LOOKS {
        (&mut file).take(look - head.len() as u64).read_to_end(&mut head)?;
        if let Some(kind) = by_content(path, &head, (head.len() as u64) < look) {
            return Ok(kind);
        }
    }
    // The parser will say what such a start amounts to.
    Ok(Kind::Markup)
}

/// `None` if more than `head` must be seen.
fn by_content(path: &Path, head: &[u8], is_whole: bool) -> Option<Kind> {
    let is_named_word = has_extension(path, &["doc", "dot"]);
    if head.starts_with(b"\xD0\xCF\x11\xE0") {
        let is_word =
            is_named_word || !has_extension(path, &["xls", "ppt", "db", "msg", "vsd", "msi", "mpp", "pub"]);
        return Some(if is_word { Kind::Word } else { Kind::Other });
    }
    let is_named_markup = has_extension(path, &MARKUP_EXTENSIONS);
    let text = Source::from_bytes("", head)
        .into_text(&Search::new(), &mut Vec::new())
        .map(|text| text.to_ascii_lowercase());
    let start = match &text {
        Ok(text) => first_construct(text, is_named_markup),
        Err(_) => Start::Text,
    };
    let is_binary = text.as_ref().map_or(true, |text| text.contains('\0'));
    Some(match start {
        Start::Nothing | Start::SgmlDeclaration if !is_whole => return None,
        Start::Doctype("catalog") | Start::Tag("catalog")
            if text.as_ref().is_ok_and(|text| text.contains("entity:xmlns:xml:catalog")) =>
        {
            Kind::Catalog
        }
        Start::Doctype("html") | Start::Tag("html") if is_named_word => Kind::Word,
        Start::Doctype(_) => Kind::Document,
        Start::Declaration if is_named_markup && text.as_deref().is_ok_and(has_instance) => Kind::Markup,
        Start::Declaration if is_named_markup && !is_whole => return None,
        Start::Declaration | Start::SgmlDeclaration => Kind::Dtd,
        Start::Tag(_) if !is_binary => Kind::Markup,
        // The reader names what is wrong with these.
        _ if is_named_word && (is_binary || head.starts_with(b"{\\rtf")) => Kind::Word,
        _ if is_named_markup && !head.is_empty() => Kind::Markup,
        _ if path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("catalog")) => Kind::Catalog,
        _ if has_extension(path, &["cat", "soc"]) => Kind::Catalog,
        _ => Kind::Other,
    })
}

#[derive(Debug, PartialEq)]
enum Start<'a> {
    Doctype(&'a str),
    Tag(&'a str),
    /// One that stands only in a DTD.
    Declaration,
    /// With no DOCTYPE after it.
    SgmlDeclaration,
    Text,
    Nothing,
}

/// The first thing in lower-case `text` after comments, processing instructions and header lines.
fn first_construct(mut text: &str, skips_any_text: bool) -> Start<'_> {
    let name =
        |text| str::split(text, |c: char| !(c.is_alphanumeric() || "-._:".contains(c))).next().unwrap_or("");
    loop {
        text = text.trim_start();
        // The look may have ended inside a keyword.
        if !text.contains(['>', '\n']) && (text.is_empty() || text.starts_with('<')) {
            return Start::Nothing;
        }
        let end = if text.starts_with("<!--") {
            comment_end(text)
        } else if text.starts_with("<?") {
            text.find('>')
        } else if let Some(rest) = text.strip_prefix("<![") {
            rest.find('[').map(|at| at + 3)
        } else if let Some(rest) = text.strip_prefix("<!doctype") {
            return Start::Doctype(name(rest.trim_start()));
        } else if text.starts_with("<!sgml") {
            // The declaration may respell the keyword, but then too another declaration follows.
            let follows = text[2..].split("<!").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
            return if follows { Start::Doctype("") } else { Start::SgmlDeclaration };
        } else if text.strip_prefix("<!").is_some_and(|rest| DTD_KEYWORDS.contains(&name(rest))) {
            return Start::Declaration;
        } else if let Some(rest) = text.strip_prefix('<').filter(|rest| rest.starts_with(char::is_alphabetic))
        {
            return Start::Tag(name(rest));
        } else if skips_any_text {
            text.char_indices().skip(1).find(|&(_, c)| c == '<').map(|(at, _)| at - 1)
        } else if text.lines().next().is_some_and(is_header_line) {
            text.find('\n')
        } else {
            return Start::Text;
        };
        let Some(end) = end else { return Start::Nothing };
        text = text.get(end + 1..).unwrap_or_default();
    }
}

/// Whether a tag follows the end of a subset, as in a document whose DOCTYPE line is damaged.
fn has_instance(text: &str) -> bool {
    text.match_indices("]>").any(|(at, _)| {
        let tag = text[at + 2..].trim_start().strip_prefix('<');
        !text[..at].ends_with(']') && tag.is_some_and(|name| name.starts_with(char::is_alphabetic))
    })
}

/// The offset of the `>` of a comment declaration, which white space may come before.
fn comment_end(text: &str) -> Option<usize> {
    text.match_indices('>')
        .map(|(at, _)| at)
        .find(|&at| text[..at].trim_end().get(4..).is_some_and(|body| body.ends_with("--")))
}

/// Whether `line` is of the kind that mail, OFX and EDGAR put before the first tag.
fn is_header_line(line: &str) -> bool {
    let is_field = line
        .split_once(':')
        .is_some_and(|(key, _)| key.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-'));
    let is_signature =
        line.len() > 16 && line.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
    is_field || is_signature || line.starts_with("-----")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_told_apart_by_their_start() {
        let utf16: Vec<u8> = "\u{feff}<!DOCTYPE a>".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for (name, content, kind) in [
            ("a.txt", &b"<?pi>\n<!-- <b> -- >\n<!doctype a system>"[..], Kind::Document),
            ("a", &utf16, Kind::Document),
            ("a.sgm", b"Sent by fax \xe9\n<!DOCTYPE a>", Kind::Document),
            ("a", b"<!SGML 'ISO 8879:1986'><!DOCTYPE a>", Kind::Document),
            ("a", b"<!SGML 'ISO 8879:1986'><!-- end -->", Kind::Dtd),
            ("a.sgml", b"<!-- list --><![ %x; [ <!entity a 'b'>", Kind::Dtd),
            ("a.sgml", b"<!DOCTIPE a [ <!element a - - any> ]>\n<a>", Kind::Markup),
            ("a.ent", b"<![ %x; [ <para>", Kind::Markup),
            ("a.txt", b"OFXHEADER:100\r\nDATA:OFXSGML\r\n\r\n<OFX>", Kind::Markup),
            ("a.sgml", b"only words", Kind::Markup),
            ("a.md", b"Use the\n<table> element.", Kind::Other),
            ("a.doc", b"plain notes", Kind::Other),
            ("a.doc", b"<html><table>", Kind::Word),
            ("a.doc", b"{\\rtf1", Kind::Word),
            ("a", b"\xD0\xCF\x11\xE0", Kind::Word),
            ("CATALOG", b"PUBLIC a b", Kind::Catalog),
            ("a.xml", b"<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>", Kind::Catalog),
        ] {
            assert_eq!(by_content(Path::new(name), content, true), Some(kind), "{}", content.escape_ascii());
        }
        assert_eq!(by_content(Path::new("a"), b"<!-- a long licence", false), None);
    }
}
