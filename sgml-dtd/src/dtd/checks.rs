//! The checks of a whole DTD that depend on both its shared and its local part.

use foldhash::HashSet;
use smol_str::SmolStr;

use super::{Dtd, Entity};
use crate::declare::undeclared_map;
use crate::suggest::nearest;
use crate::syntax::Keyword;
use crate::warnings::{Check, Warnings};
use crate::{Diagnostic, Location};

fn placed(finding: Diagnostic, location: Option<&Location>) -> Diagnostic {
    location.cloned().into_iter().fold(finding, Diagnostic::at)
}

impl Dtd {
    /// The notations, maps and entities that declarations name and nothing declares. They are found at `end`.
    pub(crate) fn dangling(&self, end: &Location) -> Vec<Diagnostic> {
        let mut findings = Vec::new();
        let mut reported = HashSet::default();
        let own = self.local.entities.general.values().chain(&self.local.entities.default);
        for entity in own.chain(&self.shared.data_entities).filter(|_| !self.syntax().features.imply_notation)
        {
            let Some(name) = entity.external().and_then(|external| external.notation.as_ref()) else {
                continue;
            };
            if self.notation(name).is_none() && reported.insert(name) {
                let message = format!("notation {name}, of entity {}, is not declared", entity.name);
                let finding = Diagnostic::error("undeclared-notation", message).with_subject(name.as_str());
                findings.push(placed(finding, entity.provenance.location.as_ref()));
            }
        }
        for (name, map) in &self.structure().maps {
            let Some(provenance) = &map.provenance else {
                findings.push(
                    undeclared_map(name).at(end.clone()).with_note("it is used here", map.first_use.clone()),
                );
                continue;
            };
            let is_missing =
                |entity: &&SmolStr| self.entity(entity).is_none() && self.default_entity().is_none();
            for entity in map.bindings.iter().flatten().filter(is_missing) {
                let message = format!("entity {entity}, which the map {name} names, is not declared");
                let finding = Diagnostic::error("undeclared-entity", message).with_subject(entity.as_str());
                findings.push(placed(finding, provenance.location.as_ref()));
            }
        }
        findings
    }

    /// The overrides, parameter entities and maps that neither the DTD nor an instance has used.
    pub(crate) fn unused(
        &self,
        warnings: Warnings,
        parameters: &HashSet<SmolStr>,
        maps: &HashSet<u32>,
    ) -> Vec<Diagnostic> {
        let mut findings = Vec::new();
        let checked = if warnings.has(Check::UnusedParameter) {
            usize::MAX
        } else {
            self.local.entities.parameters.len()
        };
        for parameter in self.parameters().take(checked) {
            let (name, location) = (&parameter.entity.name, parameter.entity.provenance.location.as_ref());
            if parameter.is_used || parameters.contains(name) {
                continue;
            } else if location.is_none() && warnings.has(Check::Overrides) {
                findings.push(self.unused_override(name, !parameter.shadowed.is_empty()));
            } else if location.is_some()
                && warnings.has(Check::UnusedParameter)
                && !self.is_switch(&parameter.entity)
            {
                let finding =
                    Diagnostic::warning("unused-entity", format!("parameter entity %{name}; is never used"));
                findings.push(placed(finding.with_subject(format!("%{name}")), location));
            }
        }
        for (index, (name, map)) in (0..).zip(&self.structure().maps) {
            if warnings.has(Check::UnusedMap) && map.first_use.is_none() && !maps.contains(&index) {
                let finding = Diagnostic::warning(
                    "unused-map",
                    format!("the short reference map {name} is never used"),
                );
                findings.push(placed(
                    finding,
                    map.provenance.as_ref().and_then(|declared| declared.location.as_ref()),
                ));
            }
        }
        findings
    }

    /// A DTD offers its switches for marked sections whether or not it needs them itself.
    fn is_switch(&self, entity: &Entity) -> bool {
        let keyword = self.syntax().keywords.find(&self.syntax().naming.general(entity.text()));
        matches!(keyword, Some(Keyword::Include | Keyword::Ignore))
    }

    fn unused_override(&self, name: &str, shadows_a_local_one: bool) -> Diagnostic {
        if shadows_a_local_one || self.shared.entities.parameters.contains_key(name) {
            let message =
                format!("the override of %{name}; has no effect: the DTD declares it, but never uses it");
            return Diagnostic::warning("unused-override", message).with_subject(format!("%{name}"));
        }
        let message =
            format!("the override of %{name}; has no effect: the DTD has no parameter entity of that name");
        let finding = Diagnostic::warning("unknown-override", message).with_subject(format!("%{name}"));
        let others = self.parameters().map(|other| other.entity.name.as_str()).filter(|other| *other != name);
        match nearest(name, others) {
            Some(near) => finding.with_help(format!("is it misspelt? Did you mean {near}?")),
            None => finding,
        }
    }
}
