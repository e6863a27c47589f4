//! Entity names to Unicode. The XML entity sets are the table, so that the two cannot disagree.

use std::collections::HashMap;
use std::sync::LazyLock;

static CHARACTERS: LazyLock<HashMap<&str, String>> = LazyLock::new(|| {
    let sets = crate::FILES.iter().filter(|(name, _)| name.starts_with("xml-"));
    let mut characters = HashMap::with_capacity(1100);
    characters.extend(sets.flat_map(|(_, text)| text.lines()).filter_map(declaration));
    characters
});

/// The Unicode text for an entity name of ISO 8879 or HTML 4. A few names stand for two characters.
pub fn character(entity_name: &str) -> Option<&'static str> {
    CHARACTERS.get(entity_name).map(String::as_str)
}

fn declaration(line: &'static str) -> Option<(&'static str, String)> {
    let (name, literal) = line.strip_prefix("<!ENTITY ")?.strip_suffix("\">")?.split_once('"')?;
    // XML wants the references to `<` and `&` escaped twice.
    let references = literal.strip_prefix("&#38;").unwrap_or(literal);
    let text = references.split_terminator(';').map(referenced).collect::<Option<_>>()?;
    Some((name.trim_end(), text))
}

fn referenced(reference: &str) -> Option<char> {
    let number = match reference.strip_prefix("&#x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => reference.strip_prefix('#')?.parse(),
    };
    char::from_u32(number.ok()?)
}

#[cfg(test)]
mod tests {
    use super::character;

    #[test]
    fn names_give_their_characters() {
        let pairs = [
            ("mdash", "—"),
            ("Eacute", "É"),
            ("lt", "<"),
            ("amp", "&"),
            ("agr", "α"),
            ("euro", "€"),
            ("b.alpha", "𝛂"),
            ("nges", "\u{2a7e}\u{338}"),
        ];
        for (name, text) in pairs {
            assert_eq!(character(name), Some(text), "{name}");
        }
        assert_eq!(character("EACUTE"), None);
    }
}
