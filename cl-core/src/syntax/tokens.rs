//! A cursor over tokens, with the small steps that the grammar is written in.

use proc_macro2::{Delimiter, Span, TokenTree};
use syn::Lit;
use syn::buffer::Cursor;

use super::name::Name;
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;

pub(super) type Parsed<T> = Result<T, Fault>;

/// The tokens left in the input, or in one pair of brackets. Copy it to look ahead.
///
/// Doc comments may stand anywhere, so every step but [`doc`](Self::doc) passes over them.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    /// Just past the last token taken.
    cursor: Cursor<'a>,
    /// The last token taken.
    last: Span,
    /// The closing bracket, if these tokens are inside brackets.
    closer: Option<(Span, char)>,
}

impl<'a> Tokens<'a> {
    pub fn new(cursor: Cursor<'a>) -> Self {
        Self { cursor, last: cursor.span(), closer: None }
    }

    fn ahead(&self) -> Cursor<'a> {
        let mut cursor = self.cursor;
        while let Some((_, rest)) = doc_comment(cursor) {
            cursor = rest;
        }
        cursor
    }

    fn advance(&mut self, span: Span, rest: Cursor<'a>) {
        (self.last, self.cursor) = (span, rest);
    }

    pub fn at_end(&self) -> bool {
        self.ahead().eof()
    }

    /// The last token taken.
    pub fn last(&self) -> Span {
        self.last
    }

    /// Takes the `///` comments that come next.
    pub fn doc(&mut self) -> String {
        let mut lines = Vec::new();
        while let Some((literal, rest)) = doc_comment(self.cursor) {
            self.cursor = rest;
            if let Some(Lit::Str(line)) = literal.map(Lit::new) {
                let line = line.value();
                lines.push(line.strip_prefix(' ').unwrap_or(&line).trim_end().to_owned());
            }
        }
        lines.join("\n")
    }

    /// Takes any one token, or a pair of brackets with all between.
    pub fn skip(&mut self) -> Option<TokenTree> {
        let (token, rest) = self.ahead().token_tree()?;
        self.advance(token.span(), rest);
        Some(token)
    }

    /// Takes a keyword or a run of punctuation, if it comes next.
    pub fn eat(&mut self, text: &str) -> bool {
        let cursor = self.ahead();
        let found = match cursor.ident() {
            Some((ident, rest)) => (ident == text).then(|| (ident.span(), rest)),
            None => text.chars().try_fold((self.last, cursor), |(_, cursor), c| {
                let (punct, rest) = cursor.punct()?;
                (punct.as_char() == c).then(|| (punct.span(), rest))
            }),
        };
        let Some((span, rest)) = found else { return false };
        self.advance(span, rest);
        true
    }

    pub fn peek(mut self, text: &str) -> bool {
        self.eat(text)
    }

    pub fn peek_name(&self) -> bool {
        self.ahead().ident().is_some()
    }

    pub fn peek_group(&self, delimiter: Delimiter) -> bool {
        self.ahead().group(delimiter).is_some()
    }

    /// Takes a word if a name follows it, which is how a keyword differs from a name.
    pub fn eat_before_a_name(&mut self, word: &str) -> bool {
        let mut ahead = *self;
        let is_keyword = ahead.eat(word) && ahead.peek_name();
        if is_keyword {
            *self = ahead;
        }
        is_keyword
    }

    /// The next token, or at the end the last.
    pub fn next_span(&self) -> Span {
        match self.ahead().token_tree() {
            Some((TokenTree::Group(group), _)) => group.span_open(),
            Some((token, _)) => token.span(),
            None => self.last,
        }
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// The error for a next token that is not `what`.
    pub fn expected(&self, what: &str) -> Fault {
        let (span, found) = match (self.ahead().token_tree(), self.closer) {
            (Some((TokenTree::Group(group), _)), _) => {
                (group.span_open(), format!("`{}`", brackets(group.delimiter()).0))
            }
            (Some((token, _)), _) => (token.span(), format!("`{:.40}`", token.to_string())),
            (None, Some((span, closer))) => (span, format!("`{closer}`")),
            (None, None) => (self.last, "the end of the spec".to_owned()),
        };
        Fault::new(ErrorKind::Syntax, span, format!("expected {what}, found {found}"))
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        if self.peek("_") {
            return Err(self.expected(what).hint("`_` stands only for a variable: make up a name"));
        }
        self.variable(what)
    }

    /// Takes a name that expressions will use, where a literal of that spelling would win.
    pub fn value_name(&mut self, what: &str) -> Parsed<Name> {
        self.name(what)?.unless_literal()
    }

    /// Takes a name, or `_`.
    pub fn variable(&mut self, what: &str) -> Parsed<Name> {
        let (ident, rest) = self.ahead().ident().ok_or_else(|| self.expected(what))?;
        let (text, span) = (ident.to_string().trim_start_matches("r#").to_owned(), ident.span());
        if text.chars().count() > limits::NAME_LENGTH {
            return Err(Fault::limit(span, "characters in a name", limits::NAME_LENGTH));
        }
        self.advance(span, rest);
        Ok(Name { text, span })
    }

    /// Takes a number in decimal digits, if `read` makes something of its text.
    pub fn literal<T>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Parsed<T> {
        let (literal, rest) = self.ahead().literal().ok_or_else(|| self.expected(what))?;
        let text = literal.to_string().replace('_', "");
        let value = text.starts_with(|c: char| c.is_ascii_digit()).then(|| read(&text)).flatten();
        let value = value.ok_or_else(|| self.expected(what))?;
        self.advance(literal.span(), rest);
        Ok(value)
    }

    fn digits(&mut self, what: &str) -> Parsed<String> {
        self.literal(what, |text| {
            text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.to_owned())
        })
    }

    /// Takes a number that an index may hold.
    pub fn number(&mut self, what: &str) -> Parsed<u32> {
        self.digits(what)?.parse().ok().filter(|&number| number <= limits::INDEX).ok_or_else(|| {
            let message = format!("this index is too large: the limit is {}", limits::INDEX);
            Fault::new(ErrorKind::Limit, self.last, message)
        })
    }

    /// Takes a number of an expression.
    pub fn integer(&mut self, what: &str) -> Parsed<i64> {
        self.digits(what)?.parse().map_err(|_| {
            Fault::new(
                ErrorKind::Limit,
                self.last,
                format!("this number is too large: the limit is {}", i64::MAX),
            )
        })
    }

    pub fn string(&mut self, what: &str) -> Parsed<String> {
        let (literal, rest) = self.ahead().literal().ok_or_else(|| self.expected(what))?;
        let is_string = literal.to_string().starts_with(['"', 'r']);
        let Some(Lit::Str(string)) = is_string.then(|| Lit::new(literal)) else {
            return Err(self.expected(what));
        };
        self.advance(string.span(), rest);
        Ok(string.value())
    }

    /// Takes a pair of brackets, and gives the tokens between them.
    pub fn group(&mut self, delimiter: Delimiter) -> Parsed<Self> {
        let (opener, closer) = brackets(delimiter);
        let found = self.ahead().group(delimiter);
        let (cursor, span, rest) = found.ok_or_else(|| self.expected(&format!("`{opener}`")))?;
        self.advance(span.close(), rest);
        Ok(Self { cursor, last: span.open(), closer: Some((span.close(), closer)) })
    }

    /// The same for the invisible brackets around a fragment of `macro_rules!`, if they come next.
    pub fn fragment(&mut self) -> Option<Self> {
        let (cursor, span, rest) = self.ahead().group(Delimiter::None)?;
        self.advance(span.close(), rest);
        Some(Self { cursor, last: span.open(), closer: None })
    }

    /// Takes one or more elements with commas between them, then `end`.
    pub fn list<T>(
        &mut self,
        end: &str,
        limit: Limit,
        element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.elements(end, |tokens| tokens.eat(end), limit, element)
    }

    /// Takes one or more elements with commas between them, up to the closing bracket.
    pub fn rest<T>(
        mut self,
        limit: Limit,
        element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let end: String = self.closer.map(|(_, closer)| closer).into_iter().collect();
        self.elements(&end, |tokens| tokens.at_end(), limit, element)
    }

    /// Takes parentheses, with any number of elements between them.
    pub fn parenthesized<T>(
        &mut self,
        limit: Limit,
        element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let inside = self.group(Delimiter::Parenthesis)?;
        if inside.at_end() { Ok(Vec::new()) } else { inside.rest(limit, element) }
    }

    fn elements<T>(
        &mut self,
        end: &str,
        eat_end: impl Fn(&mut Self) -> bool,
        Limit(what, limit): Limit,
        mut element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut elements = Vec::new();
        loop {
            elements.push(element(self)?);
            if elements.len() > limit {
                return Err(Fault::limit(self.last, what, limit));
            }
            let comma = self.eat(",");
            if eat_end(self) {
                return Ok(elements);
            } else if !comma {
                return Err(self.expected(&format!("`,` or `{end}`")));
            }
        }
    }
}

/// What a list holds, and how many it may.
#[derive(Clone, Copy)]
pub(super) struct Limit(pub &'static str, pub usize);

fn brackets(delimiter: Delimiter) -> (char, char) {
    match delimiter {
        Delimiter::Brace => ('{', '}'),
        Delimiter::Bracket => ('[', ']'),
        Delimiter::Parenthesis | Delimiter::None => ('(', ')'),
    }
}

/// Reads a doc comment, which arrives as `#[doc = "…"]`. A `//!` one documents no item.
fn doc_comment(cursor: Cursor<'_>) -> Option<(Option<proc_macro2::Literal>, Cursor<'_>)> {
    let after_hash = punct(cursor, '#')?;
    let after_bang = punct(after_hash, '!');
    let (inside, _, rest) = after_bang.unwrap_or(after_hash).group(Delimiter::Bracket)?;
    let (_, inside) = inside.ident().filter(|(ident, _)| ident == "doc")?;
    let (literal, _) = punct(inside, '=')?.literal()?;
    let is_string = literal.to_string().starts_with(['"', 'r']);
    is_string.then_some((after_bang.is_none().then_some(literal), rest))
}

fn punct(cursor: Cursor<'_>, c: char) -> Option<Cursor<'_>> {
    cursor.punct().filter(|(punct, _)| punct.as_char() == c).map(|(_, rest)| rest)
}
