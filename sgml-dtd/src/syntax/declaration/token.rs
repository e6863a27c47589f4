//! The parameters of an SGML declaration, which is always in the reference concrete syntax.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{char, digit1};
use nom::combinator::{eof, value};
use nom::sequence::delimited;
use nom::{IResult, Parser};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    /// Past `u32::MAX` it stays there, which no limit or character reaches.
    Number(u32),
    /// The text between the quotes.
    Literal(&'a str),
    Minus,
    Close,
    End,
    /// A comment or a literal that is never closed, or a character that starts no parameter.
    Stray(char),
}

/// The token at the start of `input`, and the text after it.
pub(super) fn token(input: &str) -> (&str, Token<'_>) {
    parameter(input).unwrap_or_else(|_| {
        let mut rest = input.chars();
        let stray = rest.next().map_or(Token::End, Token::Stray);
        (rest.as_str(), stray)
    })
}

fn parameter(input: &str) -> IResult<&str, Token<'_>> {
    let quoted = |quote| delimited(char(quote), take_till(move |character| character == quote), char(quote));
    let is_in_name =
        |character: char| character.is_ascii_alphanumeric() || character == '-' || character == '.';
    alt((
        digit1.map(|digits: &str| Token::Number(digits.parse().unwrap_or(u32::MAX))),
        value(Token::Stray('-'), tag("--")),
        value(Token::Minus, char('-')),
        take_while1(is_in_name).map(Token::Name),
        alt((quoted('"'), quoted('\''))).map(Token::Literal),
        value(Token::Close, char('>')),
        value(Token::End, eof),
    ))
    .parse(input)
}

/// The text after white space and comments.
pub(super) fn skip_separators(mut input: &str) -> &str {
    loop {
        input = input.trim_ascii_start();
        let Some(body) = input.as_bytes().strip_prefix(b"--") else { return input };
        match memchr::memchr_iter(b'-', body).find(|&at| body.get(at + 1) == Some(&b'-')) {
            Some(end) => input = &input[end + 4..],
            None => return input,
        }
    }
}
