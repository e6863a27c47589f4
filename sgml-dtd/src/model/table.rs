//! A state-by-symbol table, which makes a step one look-up.

use super::glushkov::Automaton;
use super::{Position, Symbol};

/// A larger table would cost more to fill than it saves.
const MOST_CELLS: usize = 1 << 17;

#[derive(Debug, Default)]
pub(super) struct DenseTable {
    /// The next position, or 0 for none: no transition leads to the start.
    cells: Box<[u16]>,
    width: usize,
}

impl DenseTable {
    /// The table of an automaton without `&` groups, or an unbuilt one if it would be too large.
    pub fn new(automaton: &Automaton) -> Self {
        let symbols = automaton.states.iter().flat_map(|state| &state.symbols);
        let width = symbols.max().map_or(0, |symbol| symbol.index()) + 1;
        let height = automaton.states.len();
        if height > usize::from(u16::MAX) || height * width > MOST_CELLS {
            return Self::default();
        }
        let mut cells: Box<[u16]> = vec![0; height * width].into();
        for (row, state) in cells.chunks_mut(width).zip(&automaton.states) {
            for next in state.follow.iter().rev() {
                for symbol in &automaton.state(next.to).symbols {
                    row[symbol.index()] = next.to.0 as u16;
                }
            }
        }
        Self { cells, width }
    }

    #[inline]
    pub fn is_built(&self) -> bool {
        self.width != 0
    }

    #[inline]
    pub fn step(&self, from: Position, symbol: Symbol) -> Option<Position> {
        if symbol.index() >= self.width {
            return None;
        }
        let to = *self.cells.get(from.0 as usize * self.width + symbol.index())?;
        (to != 0).then_some(Position(to.into()))
    }
}
