//! Patterns that choose files of an archive.

use std::fmt;
use std::str::FromStr;

/// A shell pattern. With a `/` it is taken from the top of the archive; without, it may match at any depth.
/// One that matches a folder matches all that is in it. Letter case is ignored.
#[derive(Clone)]
pub struct Pattern {
    glob: glob::Pattern,
    is_anchored: bool,
}

impl FromStr for Pattern {
    type Err = glob::PatternError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim_end_matches('/');
        let glob = glob::Pattern::new(text.trim_start_matches("./").trim_start_matches('/'))?;
        Ok(Self { glob, is_anchored: text.contains('/') })
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_anchored { "/" } else { "" }, self.glob)
    }
}

impl Pattern {
    pub fn matches(&self, name: &str) -> bool {
        let options = glob::MatchOptions {
            case_sensitive: false,
            require_literal_separator: true,
            ..Default::default()
        };
        let matches = |part| self.glob.matches_with(part, options);
        if self.is_anchored {
            name.match_indices('/').map(|(at, _)| &name[..at]).chain([name]).any(matches)
        } else {
            name.split('/').any(matches)
        }
    }
}
