//! Names the cause of a character that has no place in a DTD. Often it is a word processor.

use crate::Diagnostic;
use crate::suggest::excerpt;

/// The finding for `text`, with which nothing can start `place`.
pub fn unexpected(text: &str, place: &str) -> Diagnostic {
    let after_opener =
        text.strip_prefix("<!").or(text.strip_prefix('-')).unwrap_or(text).trim_start_matches('-');
    let damaged = |what: &str, plain: &str| {
        Diagnostic::error("word-processor-damage", format!("{what} stands where {plain} is needed"))
            .with_help("a word processor has changed this DTD: put the plain characters back")
    };
    match after_opener.chars().next() {
        Some('—') => damaged("an em dash (—)", "a pair of hyphens (--)"),
        Some('–' | '‑' | '−' | '‐') => {
            damaged("a typographic dash (–)", "a hyphen (-), or a pair (--),")
        }
        Some('“' | '”' | '„' | '«' | '»') => damaged("a curly quote (“ ”)", "a straight quote (\")"),
        Some('‘' | '’') => damaged("a curly quote (‘ ’)", "a straight quote (')"),
        Some('\u{a0}' | '\u{202f}' | '\u{2007}') => damaged("a no-break space", "a plain space"),
        Some('\u{ad}' | '\u{200b}' | '\u{feff}') => damaged("an invisible character", "nothing"),
        _ => {
            let fault =
                Diagnostic::error("bad-declaration", format!("\"{}\" cannot stand {place}", excerpt(text)));
            match text.starts_with(['_', ':']) {
                true => fault.with_help("names can hold \"_\" and \":\" only if an SGML declaration says so"),
                false => fault,
            }
        }
    }
}
