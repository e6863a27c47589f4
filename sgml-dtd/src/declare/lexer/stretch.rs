//! The short way through the bulk of a DTD: names, connectors and comments that need no check.

use std::sync::Arc;

use foldhash::HashMap;

use super::{Lexer, Start};
use crate::declare::token::{Declaration, Kind, Token};
use crate::dtd::Entity;
use crate::input::Input;
use crate::syntax::{Delimiter, Quantity, find, starts_with};

/// Shorter texts are lexed as fast as they are looked up.
const WORTH_KEEPING: usize = 40;

/// The tokens of a parameter entity that is one stretch.
struct Lexed {
    /// Held so that no other entity gets its address.
    _entity: Arc<Entity>,
    tokens: Vec<Token>,
    words: String,
}

/// By the entity's address, and whether the reference stands in a group.
#[derive(Default)]
pub(super) struct LexedEntities(HashMap<(usize, bool), Lexed>);

impl Lexer {
    /// Takes as many tokens as need no check, and leaves the rest to the general loop.
    #[inline]
    pub(super) fn stretch(&mut self, input: &mut Input, declaration: &mut Declaration) {
        if input.looks_for_not_xml() {
            return;
        }
        let is_whole = input.position() == 0 && !input.in_file() && input.depth() > self.depth;
        let Some(entity) = input.entity().filter(|_| is_whole && input.text().len() >= WORTH_KEEPING) else {
            let end = self.scan(input, declaration);
            return input.seek(end);
        };
        let key = (Arc::as_ptr(entity) as usize, self.groups.is_empty());
        let (first, shift) = (declaration.tokens.len(), declaration.words.len() as u32);
        let (through, place) = (self.through.last().copied(), self.place(input, declaration, 0));
        if let Some(lexed) = self.lexed.0.get(&key) {
            let moved = |token: &Token| Token {
                start: token.start + shift,
                end: token.end + shift,
                through,
                place,
                ..*token
            };
            declaration.tokens.extend(lexed.tokens.iter().map(moved));
            declaration.words.push_str(&lexed.words);
            return input.seek(input.text().len());
        }
        let groups = self.groups.len();
        let end = self.scan(input, declaration);
        if end == input.text().len() && self.groups.len() == groups {
            let moved =
                |token: &Token| Token { start: token.start - shift, end: token.end - shift, ..*token };
            let (tokens, words) = (
                declaration.tokens[first..].iter().map(moved).collect(),
                &declaration.words[shift as usize..],
            );
            self.lexed.0.insert(key, Lexed { _entity: entity.clone(), tokens, words: words.into() });
        }
        input.seek(end);
    }

    #[inline]
    fn place(&self, input: &Input, declaration: &Declaration, position: usize) -> u32 {
        (if input.file_depth() == self.file_depth { input.place_of(position) } else { declaration.end })
            as u32
    }

    /// Gives the offset at which it stops.
    fn scan(&mut self, input: &Input, declaration: &mut Declaration) -> usize {
        use Delimiter::{And, Grpc, Grpo, Opt, Or, Plus, Rep, Rni, Seq};
        let (syntax, text, mut position) = (input.syntax(), input.text(), input.position());
        let (bytes, naming, com) = (text.as_bytes(), &syntax.naming, syntax.delimiter(Delimiter::Com));
        let (through, in_file) = (self.through.last().copied(), input.depth() == self.file_depth);
        let (longest, fixed_place) =
            (syntax.quantities.get(Quantity::Namelen), self.place(input, declaration, 0));
        // Words are copied a run at a time, with what stands between them.
        let (mut uncopied, first) = (position, declaration.tokens.len());
        while let Some(&byte) = bytes.get(position) {
            if naming.is_space(byte) {
                self.spaced = true;
                position += naming.space_length(&bytes[position..]);
                continue;
            }
            let (kind, start, end) = match self.starts[usize::from(byte)] {
                Start::Only(mark @ (And | Or | Seq | Opt | Plus | Rep)) => {
                    (Kind::Delimiter(mark), position, position + 1)
                }
                Start::Only(Grpo) => {
                    self.groups.push(input.depth());
                    (Kind::Delimiter(Grpo), position, position + 1)
                }
                Start::Only(Grpc) if self.groups.pop_if(|depth| *depth == input.depth()).is_some() => {
                    (Kind::Delimiter(Grpc), position, position + 1)
                }
                word @ (Start::Nothing | Start::Only(Rni)) => {
                    let (kind, start) = if matches!(word, Start::Nothing) {
                        (Kind::Name, position)
                    } else {
                        (Kind::Reserved, position + 1)
                    };
                    let length = naming.token_length(&text[start..]);
                    if !naming.starts_name(&text[start..])
                        || length > longest
                        || start + length == text.len() && input.has_more()
                    {
                        break;
                    }
                    (kind, start, start + length)
                }
                Start::Several if self.groups.is_empty() && starts_with(&bytes[position..], com) => {
                    let Some(length) = find(&bytes[position + com.len()..], com.as_bytes()) else { break };
                    declaration.words.push_str(&text[uncopied..position]);
                    declaration.words.push(' ');
                    position += length + 2 * com.len();
                    (uncopied, self.spaced) = (position, true);
                    continue;
                }
                _ => break,
            };
            let offset = declaration.words.len() + start - uncopied;
            declaration.tokens.push(Token {
                kind,
                spaced: std::mem::take(&mut self.spaced),
                in_file,
                through,
                start: offset as u32,
                end: (offset + end - start) as u32,
                place: if in_file { start as u32 } else { fixed_place },
            });
            position = end;
        }
        if declaration.tokens.len() > first {
            declaration.words.push_str(&text[uncopied..position]);
            declaration.words.push(' ');
        }
        position
    }
}
