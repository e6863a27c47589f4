//! What comes before an automaton is built: fewer positions, and a count of the cost.

use super::{Connector, Expression, Node, Occurrence, Symbol, Term};

/// The nodes again, each token with its symbols: neighbouring plain names of a `|` group become one token,
/// and `#PCDATA` gets the `*` that it implies.
pub(super) fn merged(expression: &Expression) -> Vec<(Node, Vec<Symbol>)> {
    let nodes = expression.nodes();
    // Going backwards meets each group before its members.
    let (mut in_choice, mut leads) = (vec![false; nodes.len()], vec![false; nodes.len()]);
    let mut groups: Vec<(Connector, u32)> = Vec::new();
    for (index, node) in nodes.iter().enumerate().rev() {
        while groups.pop_if(|group| group.1 == 0).is_some() {}
        if let Some((connector, unseen)) = groups.last_mut() {
            in_choice[index] = *connector == Connector::Or;
            *unseen -= 1;
            leads[index] = *unseen == 0;
        }
        if let Term::Group(connector, members) = node.term {
            groups.push((connector, members));
        }
    }
    let mut out: Vec<(Node, Vec<Symbol>)> = Vec::new();
    // For each member of an unfinished group, whether it was merged away.
    let mut absorbed: Vec<bool> = Vec::new();
    let mut run_is_open = false;
    for (index, mut node) in nodes.iter().copied().enumerate() {
        match node.term {
            Term::Token(symbol) => {
                if symbol == Symbol::DATA {
                    node.occurrence = Occurrence::ZeroOrMore;
                }
                let plain = in_choice[index] && node.occurrence == Occurrence::Once;
                let joins = plain && run_is_open && !leads[index];
                match out.last_mut() {
                    Some((_, symbols)) if joins => symbols.push(symbol),
                    _ => out.push((node, vec![symbol])),
                }
                absorbed.push(joins);
                run_is_open = plain;
            }
            Term::Group(connector, members) => {
                let from = absorbed.len().saturating_sub(members as usize);
                let kept = absorbed.drain(from..).filter(|gone| !gone).count() as u32;
                out.push((Node { term: Term::Group(connector, kept), ..node }, Vec::new()));
                absorbed.push(false);
                run_is_open = false;
            }
        }
    }
    out
}

/// How many transitions the automaton would have, counted without making them.
pub(super) fn count_transitions(expression: &Expression) -> u64 {
    #[derive(Clone, Copy, Default)]
    struct Size {
        first: u64,
        last: u64,
        optional: bool,
    }
    let mut total = 0u64;
    let mut link = |from: u64, to: u64| total = total.saturating_add(from.saturating_mul(to));
    let mut sizes: Vec<Size> = Vec::new();
    for (node, _) in merged(expression) {
        let mut whole = Size { first: 1, last: 1, optional: false };
        if let Term::Group(connector, count) = node.term {
            let mut members = sizes.drain(sizes.len().saturating_sub(count as usize)..);
            whole = members.next().unwrap_or_default();
            for next in members {
                let ordered = connector == Connector::Sequence;
                if connector != Connector::Or {
                    link(whole.last, next.first);
                }
                if connector == Connector::And {
                    link(next.last, whole.first);
                }
                whole.first += if ordered && !whole.optional { 0 } else { next.first };
                whole.last = next.last + if ordered && !next.optional { 0 } else { whole.last };
                whole.optional = match connector {
                    Connector::Or => whole.optional || next.optional,
                    _ => whole.optional && next.optional,
                };
            }
        }
        if node.occurrence.repeats() {
            link(whole.last, whole.first);
        }
        whole.optional |= node.occurrence.is_optional();
        sizes.push(whole);
    }
    total
}
