//! What a name in an expression stands for. The nearest declaration wins: a value that the move
//! takes or a variable, then a matched component, a template's parameter, a constant, an enum's value.

use super::expression::{Typed, Typer};
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::syntax::ast::{self, Name};
use crate::system::{Expr, Kind, Var};

impl<'a> Typer<'a> {
    pub fn name(self, name: &Name) -> Result<Typed, Fault> {
        let unknown = |message: String| Fault::new(ErrorKind::UnknownName, name.span, message);
        let data = &self.names.data;
        if let Some(own) = self.own(name) {
            return Ok(own);
        } else if self.component(name).is_some() {
            let hint = format!(
                "compare it with another component, or name a variable of it: `{}.x`",
                name.text
            );
            let message = format!("{name} is a component, not a value");
            return Err(Fault::new(ErrorKind::Type, name.span, message).hint(hint));
        } else if let Some(argument) = self.argument(name) {
            // An argument is read where it was written, so no name of the template can capture it.
            return Typer::new(self.names, self.spec, self.sites).typed(argument);
        } else if let Some(at) = data.constants.get(name) {
            let constant = self.spec.constants.get(at).ok_or_else(|| {
                unknown(format!("{name} has no value yet"))
                    .hint("a constant may use only those above it")
            })?;
            return Ok((Expr::Constant(at), constant.kind));
        }
        match data.owners.get(name.text.as_str()).map(Vec::as_slice) {
            Some(&[id]) => Ok((Expr::Value(data.values[id.index()][name]), Kind::Enum(id))),
            Some([first, ..]) => Err(unknown(format!("more than one enum has a value {name}"))
                .hint(format!(
                    "say which: `{}::{}`",
                    self.spec.enums[first.index()].name,
                    name.text
                ))),
            _ => Err(self.unknown(name)),
        }
    }

    fn unknown(self, name: &Name) -> Fault {
        let (data, fault) =
            (&self.names.data, |text| Fault::new(ErrorKind::UnknownName, name.span, text));
        if self.indices.iter().any(|index| index.text == name.text) {
            let index = &name.text;
            return match self.in_filter {
                true => fault(format!("{name} is an index of this rule, which a filter cannot use")).hint(
                    "use a constant, or write a rule for each index: `rule P<0>() <- C[n == 0](_);`",
                ),
                false => fault(format!("{name} is an index of this rule, which cannot be computed with"))
                    .hint(format!("a count is `{index}` or `{index} - 1`, or an expression of constants")),
            };
        } else if ["Some", "None"].contains(&&*name.text) {
            return fault(format!("there is no `Option`, and so no {name}")).hint(
                "add a `bool` that says whether there is a value, or give an enum a value `None`",
            );
        }
        let fields = self.subject.and_then(|ty| self.names.fields[ty.index()].nearest(name));
        let own = fields.or_else(|| self.taken?.nearest(name));
        let values = data.values.iter().take(64).filter_map(|table| table.nearest(name));
        let nearest = own.into_iter().chain(data.constants.nearest(name)).chain(values).next();
        let fault = fault(format!("no variable, constant or value of an enum is called {name}"));
        nearest.into_iter().fold(fault, |fault, name| fault.hint(format!("did you mean {name}?")))
    }

    /// A variable of the subject, or a value that its move takes.
    fn own(self, name: &Name) -> Option<Typed> {
        if let Some((at, kind)) = self.taken.and_then(|taken| taken.get(name)) {
            return Some((Expr::Taken(at), kind));
        }
        let ty = self.subject?;
        let at = self.names.fields[ty.index()].get(name)?;
        Some((Expr::Field(at), self.spec[ty].fields[at].range.kind))
    }

    /// What a parameter of the template stands for, if this is one.
    pub fn argument(self, name: &Name) -> Option<&'a ast::Expr> {
        let found = self.arguments.iter().find(|(parameter, _)| parameter.text == name.text);
        found.filter(|_| self.own(name).is_none()).map(|(_, argument)| argument)
    }

    fn component(self, name: &Name) -> Option<Var> {
        self.matched?.iter().position(|variable| variable.name == name.text).map(Var::new)
    }

    /// `owner.field`.
    pub fn field_of(self, owner: &Name, field: &Name) -> Result<Typed, Fault> {
        let Some(matched) = self.matched else {
            let message =
                "only the `if` at the end of a pattern can name another component's variable";
            return Err(Fault::new(ErrorKind::Syntax, owner.span, message).hint(format!(
                "a component's own is just {field}, and a port can carry another's"
            )));
        };
        let var = self.component(owner).ok_or_else(|| unmentioned(owner))?;
        let ty =
            matched[var.index()].ty.expect("an atom gives each variable of a pattern its type");
        let (fields, owner) = (&self.names.fields[ty.index()], &self.spec[ty].name);
        let at = fields.require(field, format_args!("`{owner}` has no variable"))?;
        Ok((Expr::Of(var, at), self.spec[ty].fields[at].range.kind))
    }

    /// The order of the two, if both are matched components.
    pub fn order(self, first: &Name, second: &Name) -> Result<Option<Expr>, Fault> {
        let component = |name| self.component(name).filter(|_| self.own(name).is_none());
        match (component(first), component(second)) {
            (Some(a), Some(b)) => Ok(Some(Expr::Order(a, b))),
            (Some(_), None) if self.name(second).is_err() => Err(unmentioned(second)),
            (None, Some(_)) if self.name(first).is_err() => Err(unmentioned(first)),
            _ => Ok(None),
        }
    }
}

fn unmentioned(name: &Name) -> Fault {
    let message = format!("no atom of the pattern mentions {name}");
    Fault::new(ErrorKind::UnboundVariable, name.span, message)
}
