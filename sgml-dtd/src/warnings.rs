//! The optional checks, by the names of OpenSP's `-w` classes.

use std::sync::Arc;

use crate::syntax::{NetEnabling, Syntax};
use crate::{Diagnostic, Error, ErrorKind};

/// One optional check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Mixed,
    Should,
    Default,
    Duplicate,
    Undefined,
    SgmlDeclaration,
    UnusedMap,
    UnusedParameter,
    EmptyTag,
    Unclosed,
    Net,
    FullyTagged,
    Xml,
    IdReferences,
    Valid,
    Overrides,
}

const CLASSES: &[(&str, &[Check])] = {
    use Check::*;
    &[
        (
            "all",
            &[
                Mixed,
                Should,
                Default,
                Undefined,
                SgmlDeclaration,
                Unclosed,
                EmptyTag,
                UnusedMap,
                UnusedParameter,
            ],
        ),
        ("min-tag", &[Unclosed, Net, EmptyTag]),
        ("mixed", &[Mixed]),
        ("should", &[Should]),
        ("default", &[Default]),
        ("duplicate", &[Duplicate]),
        ("undefined", &[Undefined]),
        ("sgmldecl", &[SgmlDeclaration]),
        ("unused-map", &[UnusedMap]),
        ("unused-param", &[UnusedParameter]),
        ("empty", &[EmptyTag]),
        ("unclosed", &[Unclosed]),
        ("net", &[Net]),
        ("fully-tagged", &[FullyTagged]),
        ("xml", &[Xml]),
        ("idref", &[IdReferences]),
        ("valid", &[Valid]),
        ("overrides", &[Overrides]),
    ]
};

/// Which optional checks run. At first these are `valid`, `idref` and `overrides`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Warnings(u64);

impl Default for Warnings {
    fn default() -> Self {
        Self(bits(&[Check::Valid, Check::IdReferences, Check::Overrides]))
    }
}

fn bits(checks: &[Check]) -> u64 {
    checks.iter().fold(0, |bits, &check| bits | 1 << check as u32)
}

impl Warnings {
    /// The usual checks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Turns on a class as `onsgmls -w` names it, such as `fully-tagged`, or turns it off: `no-idref`.
    pub fn with(self, class: &str) -> Result<Self, Error> {
        let name = class.strip_prefix("no-").unwrap_or(class);
        let Some((_, checks)) = CLASSES.iter().find(|(known, _)| *known == name) else {
            let known: Vec<&str> = CLASSES.iter().map(|(known, _)| *known).collect();
            let fault = Diagnostic::error("bad-option", format!("unknown warning class \"{class}\""))
                .with_help(format!("the classes are {}", known.join(", ")));
            return Err(Error::new(ErrorKind::Usage, fault));
        };
        Ok(Self(if name == class { self.0 | bits(checks) } else { self.0 & !bits(checks) }))
    }

    #[doc(hidden)]
    #[inline]
    pub fn has(&self, check: Check) -> bool {
        self.0 >> check as u32 & 1 == 1
    }

    /// Some classes work by switching a feature off, so that its use is an error.
    pub(crate) fn restrict(&self, mut syntax: Arc<Syntax>) -> Arc<Syntax> {
        if self.has(Check::Unclosed) {
            let features = &mut Arc::make_mut(&mut syntax).features;
            (features.unclosed_start_tags, features.unclosed_end_tags) = (false, false);
        }
        if self.has(Check::Net) {
            Arc::make_mut(&mut syntax).features.net_enabling = NetEnabling::No;
        }
        if self.has(Check::FullyTagged) {
            let features = &mut Arc::make_mut(&mut syntax).features;
            (features.omit_tags, features.rank) = (false, false);
            (features.empty_start_tags, features.omit_attribute_names) = (false, false);
        }
        syntax
    }
}
