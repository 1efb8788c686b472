//! Names, with the tokens that spell them.

use std::fmt;

use proc_macro2::Span;

use crate::diagnostic::ErrorKind;
use crate::fault::Fault;

/// An identifier, without any `r#`. It displays in backquotes, for messages.
#[derive(Clone, Debug)]
pub struct Name {
    /// In a name that was made fresh, a `#` and a number follow what was written.
    pub text: String,
    /// Its token.
    pub span: Span,
}

impl Name {
    /// A name that no spec can write, and that messages show as this one.
    pub(crate) fn fresh(&self, count: &mut usize) -> Self {
        *count += 1;
        Self { text: format!("{}#{count}", self.written()), span: self.span }
    }

    /// What the spec has at its token.
    pub(crate) fn written(&self) -> &str {
        self.text.split('#').next().unwrap_or_default()
    }

    /// Refuses `true` and `false`, which an expression would read as literals.
    pub(crate) fn unless_literal(self) -> Result<Self, Fault> {
        if !["true", "false"].contains(&self.written()) {
            return Ok(self);
        }
        let message = format!("{self} is a literal, and cannot name a variable or a constant");
        Err(Fault::new(ErrorKind::Syntax, self.span, message).hint("choose another name"))
    }

    pub(crate) fn is_fresh(&self) -> bool {
        self.text.contains('#')
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.written())
    }
}
