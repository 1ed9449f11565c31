//! Splitting CIF text into commands.
//!
//! Only digits, capitals, `-`, brackets and `;` mean anything. All else is blank, so that `Box` is
//! `B` and `Definition Start` is `DS`.

use crate::format::error::quoted;
use crate::format::reading::in_reach;
use crate::format::{Position, ReadError};

/// The kind of Xic's comment `(RESOLUTION 1000)`, which gives the units in a µm.
pub(super) const RESOLUTION: char = '(';

/// The text of one command, without comments and the closing semicolon.
#[derive(Debug)]
pub(super) struct Command {
    pub position: Position,
    /// The letter or digit that the command begins with, or [`RESOLUTION`].
    pub kind: char,
    pub rest: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Letter(char),
    Number(i64),
}

impl Command {
    pub(super) fn tokens(&self) -> Result<Vec<Token>, ReadError> {
        let mut tokens = Vec::new();
        let mut rest = self.rest.as_str();
        while let Some(start) = rest
            .find(|sign: char| sign.is_ascii_uppercase() || sign.is_ascii_digit() || sign == '-')
        {
            let first = char::from(rest.as_bytes()[start]);
            let after = &rest[start + 1..];
            if first.is_ascii_uppercase() {
                tokens.push(Token::Letter(first));
                rest = after;
                continue;
            }
            let end = start + 1 + after.bytes().take_while(u8::is_ascii_digit).count();
            // The standard treats a decimal point as a blank, which would split the number in two.
            if end == start + 1 && first == '-'
                || matches!(rest.as_bytes()[end..], [b'.', b'0'..=b'9', ..])
            {
                return Err(self.fault("has a number that is not an integer"));
            }
            tokens.push(Token::Number(in_reach(rest[start..end].parse().ok())?));
            rest = &rest[end..];
        }
        Ok(tokens)
    }

    /// Capitals may stand between numbers, as in `Box Length 4 Width 2`.
    pub(super) fn numbers(&self) -> Result<Vec<i64>, ReadError> {
        Ok(self
            .tokens()?
            .into_iter()
            .filter_map(|token| if let Token::Number(number) = token { Some(number) } else { None })
            .collect())
    }

    /// The second letter of `DS`, `DF` and `DD`.
    pub(super) fn second_letter(&self) -> Option<char> {
        self.rest.chars().find(char::is_ascii_uppercase)
    }

    pub(super) fn fault(&self, problem: &str) -> ReadError {
        let text = format!("{}{}", self.kind, self.rest);
        ReadError::malformed(format!("{} {problem}", quoted(text.trim()))).at(self.position)
    }
}

/// The commands up to `E`. An error is the last item.
pub(super) fn commands(text: &str) -> impl Iterator<Item = Result<Command, ReadError>> {
    let mut signs = text.chars();
    let mut line = 1;
    let mut is_over = false;
    let mut next = move || {
        let mut command = None::<Command>;
        let mut comment_depth = 0_usize;
        let mut comment = "";
        while let Some(sign) = signs.next() {
            line += u64::from(sign == '\n');
            match (sign, &mut command) {
                // Xic hides the semicolons of labels and properties behind a backslash.
                (';', Some(extension))
                    if extension.kind.is_ascii_digit() && extension.rest.ends_with('\\') =>
                {
                    extension.rest.push(sign)
                }
                (';', Some(_)) if comment_depth == 0 => return Ok(command),
                // An extension's text is free-form, so brackets in it are not comments.
                (_, Some(extension)) if extension.kind.is_ascii_digit() => {
                    extension.rest.push(sign)
                }
                ('(', _) => {
                    if comment_depth == 0 {
                        comment = signs.as_str();
                    }
                    comment_depth += 1;
                }
                (')', _) if comment_depth == 0 => {
                    return Err(ReadError::malformed("a bracket closes no comment")
                        .at(Position::Line(line)));
                }
                (')', Some(command)) => {
                    comment_depth -= 1;
                    command.rest.push(' ');
                }
                (')', None) => {
                    comment_depth -= 1;
                    let rest = &comment[..comment.len() - signs.as_str().len() - 1];
                    if comment_depth == 0 && is_resolution(rest) {
                        let position = Position::Line(line);
                        return Ok(Some(Command { position, kind: RESOLUTION, rest: rest.into() }));
                    }
                }
                _ if comment_depth > 0 => {}
                (_, Some(command)) => command.rest.push(sign),
                ('E', None) => return Ok(None),
                ('A'..='Z' | '0'..='9' | '-', None) => {
                    command = Some(Command {
                        position: Position::Line(line),
                        kind: sign,
                        rest: String::new(),
                    })
                }
                _ => {}
            }
        }
        Err(ReadError::truncated(if comment_depth > 0 {
            "a comment is closed"
        } else {
            "its End command"
        })
        .at(Position::Line(line)))
    };
    std::iter::from_fn(move || {
        let command = if is_over { None } else { next().transpose() };
        is_over = !matches!(command, Some(Ok(_)));
        command
    })
}

/// Whether a comment is exactly `RESOLUTION` and an integer.
fn is_resolution(comment: &str) -> bool {
    let mut words = comment.split_whitespace();
    words.next() == Some("RESOLUTION")
        && words.next().is_some_and(|number| number.parse::<i64>().is_ok())
        && words.next().is_none()
}
