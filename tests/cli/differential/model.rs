//! Random content models, and random content that fits them.

use fastrand::Rng;

use super::Chance;

pub enum Term {
    Data,
    Element(usize),
    Group(char, Vec<Model>),
}

pub struct Model {
    term: Term,
    occurrence: &'static str,
}

/// A child: an element by its index, or data.
pub type Child = Option<usize>;

impl Model {
    /// A group of `members`. It is rarely ambiguous as long as none of them repeats.
    pub fn group(rng: &mut Rng, mut members: &[Child]) -> Self {
        let mut terms = Vec::new();
        while !members.is_empty() {
            let length = if rng.percent(25) { rng.usize(1..=members.len()) } else { 0 };
            let (taken, rest) = members.split_at(length.max(1));
            terms.push(if length > 0 { Self::group(rng, taken) } else { Self::leaf(rng, taken[0]) });
            members = rest;
        }
        let term = Term::Group(rng.pick(&[',', ',', ',', '|', '|', '&']), terms);
        Self { term, occurrence: rng.pick(&["", "", "", "?", "*", "+"]) }
    }

    /// `(#PCDATA|a|b)*`.
    pub fn mixed(elements: &[Child]) -> Self {
        let terms = [None].iter().chain(elements).map(|child| child.map_or(Term::Data, Term::Element));
        let terms = terms.map(|term| Self { term, occurrence: "" }).collect();
        Self { term: Term::Group('|', terms), occurrence: if elements.is_empty() { "" } else { "*" } }
    }

    fn leaf(rng: &mut Rng, child: Child) -> Self {
        match child {
            Some(index) => {
                Self { term: Term::Element(index), occurrence: rng.pick(&["", "", "?", "*", "+"]) }
            }
            None => Self { term: Term::Data, occurrence: "" },
        }
    }

    pub fn has_data(&self) -> bool {
        match &self.term {
            Term::Data => true,
            Term::Element(_) => false,
            Term::Group(_, members) => members.iter().any(Self::has_data),
        }
    }

    pub fn spell(&self, rng: &mut Rng, names: &[&str]) -> String {
        let term = match &self.term {
            Term::Data => "#PCDATA".to_owned(),
            Term::Element(index) => names[*index].to_owned(),
            Term::Group(connector, members) => {
                let separator = format!("{}{connector}{}", rng.pick(&["", " "]), rng.pick(&["", " ", "\n "]));
                let members: Vec<_> = members.iter().map(|member| member.spell(rng, names)).collect();
                format!("({})", members.join(&separator))
            }
        };
        term + self.occurrence
    }

    /// Appends children that the model accepts; if `is_brief`, as few as it can.
    pub fn sample(&self, rng: &mut Rng, is_brief: bool, children: &mut Vec<Child>) {
        let least = usize::from(matches!(self.occurrence, "" | "+"));
        let most = if matches!(self.occurrence, "*" | "+") { 3 } else { 1 };
        for _ in 0..if is_brief { least } else { rng.usize(least..=most) } {
            match &self.term {
                Term::Data => children.push(None),
                Term::Element(index) => children.push(Some(*index)),
                Term::Group(connector, members) => {
                    let mut order: Vec<_> = members.iter().collect();
                    if *connector != ',' {
                        rng.shuffle(&mut order);
                    }
                    order.truncate(if *connector == '|' { 1 } else { members.len() });
                    order.iter().for_each(|member| member.sample(rng, is_brief, children));
                }
            }
        }
    }
}
