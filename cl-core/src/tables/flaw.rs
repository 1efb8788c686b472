//! Why there are no tables for some constants.

use std::fmt;

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::system::evaluate::{Cause, Undefined};
use crate::system::symbolic::{Scope, Site, Spec, Written};
use crate::system::{ComponentTypeId, Expr, Kind};

/// Something that is wrong with a spec for some values of its constants. Its `Display` is the
/// message, after the move that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// What is wrong, without a location.
    pub diagnostic: Diagnostic,
    /// The offending token.
    pub site: Site,
    pub(crate) reason: Reason,
    /// The component type whose text has the token, if any.
    pub(crate) component: Option<ComponentTypeId>,
    /// That type's move, in words, if it is about one.
    pub(crate) within: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The spec is wrong for these constants.
    Wrong,
    /// The spec may be right, but its tables would pass a limit.
    TooLarge,
    /// The watcher stopped the work.
    Stopped,
    /// A formula derives nothing, since a count or an index is negative or a range is empty.
    NoCopies,
    /// A formula derives nothing, since no local state meets a start.
    NoStart,
}

impl Flaw {
    pub(crate) fn new(kind: ErrorKind, site: Site, message: impl Into<String>) -> Self {
        Self::of(Diagnostic::new(kind, message), site)
    }

    fn of(diagnostic: Diagnostic, site: Site) -> Self {
        let is_limit = diagnostic.kind() == ErrorKind::Limit;
        let reason = if is_limit { Reason::TooLarge } else { Reason::Wrong };
        Self { diagnostic, site, reason, component: None, within: None }
    }

    pub(crate) fn out_of_range(site: Site, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::OutOfRange, site, message)
    }

    /// There are more of `what` than `limit` allows.
    pub(crate) fn limit(site: Site, what: &str, limit: usize) -> Self {
        Self::of(Diagnostic::limit(what, limit), site)
    }

    pub(crate) fn too_large(site: Site, when: &str) -> Self {
        Self::new(ErrorKind::Limit, site, format!("this number is too large to compute{when}"))
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.with_hint(hint), ..self }
    }

    pub(crate) fn because(self, reason: Reason) -> Self {
        Self { reason, ..self }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.within.iter().try_for_each(|within| write!(f, "in {within}, "))?;
        f.write_str(self.diagnostic.message())
    }
}

impl Undefined<'_> {
    /// The flaw of the expression that this is a part of. `when` is empty, or says for which
    /// values: ` when n = 0`.
    pub(crate) fn flaw(self, whole: &Written, spec: &Spec, scope: Scope, when: &str) -> Flaw {
        let (Expr::Chain(first, rest), false) = (self.chain, self.cause == Cause::Overflow) else {
            return Flaw::too_large(whole.site, when);
        };
        let (operator, right) = &rest[self.operator];
        let text = |expr: &Expr| spec.typed_text(expr, Kind::Number, scope);
        let what = match self.cause {
            Cause::ZeroDivisor => "this divides by zero".to_owned(),
            _ => format!("this applies `{}` to a negative number", operator.text()),
        };
        let flaw = Flaw::out_of_range(self.site(whole), format!("{what}{when}"));
        if when.is_empty() {
            return flaw;
        }
        let guard = match self.cause {
            Cause::ZeroDivisor => format!("{} != 0", text(right)),
            Cause::NegativeDivisor => format!("{} > 0", text(right)),
            _ => format!(
                "{} >= 0",
                text(&Expr::Chain(first.clone(), rest[..self.operator].to_vec()))
            ),
        };
        flaw.hint(format!("guard it: `if {guard}`"))
    }

    /// The site of its `/` or `%`.
    pub(super) fn site(self, whole: &Written) -> Site {
        let (mut divisions, mut site) = (0, whole.site);
        whole.expr.for_each(&mut |part| {
            let Expr::Chain(_, rest) = part else { return };
            for (at, _) in rest.iter().enumerate().filter(|(_, (operator, _))| operator.divides()) {
                divisions += 1;
                if std::ptr::eq(part, self.chain) && at == self.operator && !whole.text.is_empty() {
                    site = Site(whole.site.0 + divisions);
                }
            }
        });
        site
    }
}
