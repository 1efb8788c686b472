//! Interaction types: their participants, and the values that those share.

use super::expression::Typer;
use super::names::{Meaning, Names};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::Namespace;
use crate::syntax::ast::{self, Name, Quantifier};
use crate::system::symbolic::{Interaction, Written};
use crate::system::{Expr, Kind, Part, Role, Scope};
use crate::wording;

/// A participant with an error is left out. `ports_are_typed` is false after an error in some move:
/// the types of a port's values may then be wrong, so they give no further errors.
pub(super) fn resolve(
    written: &ast::Interaction,
    typer: Typer,
    ports_are_typed: bool,
    faults: &mut Faults,
) -> Interaction {
    let (name, doc, site) =
        (written.name.text.clone(), written.doc.clone(), typer.sites.of(written.name.span));
    let mut ty = Interaction { name, doc, site, ..Interaction::default() };
    let (resolver, mut values) =
        (Resolver { names: typer.names, typer, ports_are_typed }, Namespace::default());
    for (at, part) in written.parts.iter().enumerate() {
        let part = may_follow(&written.parts[..at], part)
            .and_then(|()| resolver.part(part, &mut ty, &mut values));
        ty.parts.extend(faults.keep(part));
    }
    if ty.parts.len() == written.parts.len() {
        faults.keep(each_value_is_bound(written, &ty));
    }
    ty
}

fn each_value_is_bound(written: &ast::Interaction, ty: &Interaction) -> Result<(), Fault> {
    let mut is_bound = Vec::from_iter(ty.fixed.iter().map(Option::is_some));
    let singles = ty.parts.iter().filter(|part| part.role.is_single());
    singles.flat_map(|part| &part.values).for_each(|&value| is_bound[value] = true);
    let names = written.parts.iter().flat_map(|part| &part.values);
    let mut mentions = names.zip(ty.parts.iter().flat_map(|part| &part.values));
    let Some((name, _)) = mentions.find(|&(_, &value)| !is_bound[value]) else { return Ok(()) };
    let message = format!("no named or plain `any` participant has the value {name}");
    Err(Fault::new(ErrorKind::UnboundVariable, name.span, message)
        .hint("`all` and `ready` participants may be nobody, so another must fix each value"))
}

struct Resolver<'a> {
    names: &'a Names<'a>,
    typer: Typer<'a>,
    ports_are_typed: bool,
}

impl Resolver<'_> {
    fn part<'w>(
        &self,
        written: &'w ast::Part,
        into: &mut Interaction,
        names: &mut Namespace<'w, usize>,
    ) -> Result<Part, Fault> {
        let ast::Part { quantifier, component, port: port_name, values, scope } = written;
        let ty = self.names.component(component)?;
        let ports = &self.names.ports[ty.index()];
        let port = ports.require(port_name, format_args!("{component} has no port"))?;
        let role = match quantifier {
            None => Role::Named(into.ports.len()),
            Some((Quantifier::Any, _)) => Role::Any,
            Some((Quantifier::All, _)) => Role::All,
            Some((Quantifier::AnyReady, _)) => Role::AnyReady,
            Some((Quantifier::AllReady, _)) => Role::AllReady,
        };
        into.ports.extend(quantifier.is_none().then_some((ty, port)));
        let scope = match scope {
            None => Scope::Everywhere,
            Some((ast::Scope::Via(link), _)) => self.via(link)?,
            Some((ast::Scope::Before, _)) => Scope::Before,
            Some((ast::Scope::After, _)) => Scope::After,
        };
        let kinds = &self.typer.spec[ty].port_values[port.index()];
        if kinds.len() != values.len() {
            let (has, given) = (wording::count(kinds.len(), "value"), values.len());
            let message = format!("the port {port_name} carries {has}, but is given {given}");
            return Err(Fault::new(ErrorKind::Arity, port_name.span, message)
                .hint("name each value, as in `Component.port(v)`: one name is one value"));
        }
        let values =
            values.iter().zip(kinds).map(|(name, &kind)| self.value(name, kind, into, names));
        Ok(Part { ty, port, role, scope, values: values.collect::<Result<_, Fault>>()? })
    }

    /// The position of a value among those of the interaction.
    fn value<'w>(
        &self,
        name: &'w Name,
        kind: Kind,
        into: &mut Interaction,
        names: &mut Namespace<'w, usize>,
    ) -> Result<usize, Fault> {
        let Some((first, at)) = names.entry(name).filter(|_| name.text != "_") else {
            into.fixed.push(self.fixed(name, kind)?);
            names.intern(name, |_| into.values.len());
            into.values.push((name.text.clone(), kind));
            return Ok(into.values.len() - 1);
        };
        if into.values[at].1 == kind || !self.ports_are_typed {
            return Ok(at);
        }
        let [here, there] = [kind, into.values[at].1].map(|kind| self.typer.describe(kind));
        let message = format!("{name} is {here} here, and {there} before");
        Err(Fault::new(ErrorKind::Type, name.span, message).label(first.span, "first named here"))
    }

    /// The constant or the enum's value that has this name, if there is one. Of several enums that
    /// have it, the port's is meant.
    fn fixed(&self, name: &Name, kind: Kind) -> Result<Option<Written>, Fault> {
        let data = &self.names.data;
        let is_constant = data.constants.has(name);
        if !self.ports_are_typed || !is_constant && !data.owners.contains_key(&*name.text) {
            return Ok(None);
        } else if let (Kind::Enum(id), false) = (kind, is_constant)
            && let Some(value) = data.values[id.index()].get(name)
        {
            let site = self.typer.sites.of(name.span);
            return Ok(Some(Written { expr: Expr::Value(value), text: name.text.clone(), site }));
        }
        let expr = ast::Expr { span: name.span, form: ast::Form::Name(name.clone()) };
        let hint =
            "a constant or an enum's value stands for itself here: for any value, use a new name";
        self.typer.written_as(kind, &expr).map(Some).map_err(|fault| fault.hint(hint))
    }

    fn via(&self, link: &Name) -> Result<Scope, Fault> {
        let hint =
            "`via L` keeps to the components that share an `L` atom with the first participant";
        let (kind, what) =
            match self.names.items.require(link, format_args!("there is no interaction"))? {
                Meaning::Interaction(id) if self.names.arities[id.index()] > 0 => {
                    return Ok(Scope::Via(id));
                }
                Meaning::Interaction(_) => {
                    (ErrorKind::Syntax, "names nobody, and so has no atoms".to_owned())
                }
                other => {
                    (ErrorKind::UnknownName, format!("is {}, not an interaction", other.noun()))
                }
            };
        Err(Fault::new(kind, link.span, format!("{link} {what}")).hint(hint))
    }
}

/// Refuses a participant that cannot stand after the `earlier` ones, or first if there are none.
fn may_follow(earlier: &[ast::Part], part: &ast::Part) -> Result<(), Fault> {
    let collective = |part: &ast::Part| part.quantifier.filter(|&(q, _)| q != Quantifier::Any);
    let error = |span, message: &str| Fault::new(ErrorKind::Syntax, span, message);
    match (collective(part), &part.scope) {
        (Some((_, span)), _) if earlier.is_empty() => {
            Err(error(span, "the first participant must be one component")
                .hint("start with a named participant, or a plain `any`"))
        }
        (_, Some((_, span))) if earlier.is_empty() => {
            Err(error(*span, "the first participant cannot have a scope")
                .hint("the scopes of the others are seen from it"))
        }
        (_, Some((_, span))) if part.quantifier.is_none() => {
            Err(error(*span, "a participant that atoms name cannot have a scope")
                .hint("write `any` or `all` before it"))
        }
        (Some((_, span)), scope) => {
            let is_opposite = |other: &ast::Part| {
                use ast::Scope::{After, Before};
                matches!(
                    (&other.scope, scope),
                    (Some((Before, _)), Some((After, _))) | (Some((After, _)), Some((Before, _)))
                )
            };
            let same_type =
                earlier.iter().filter(|other| other.component.text == part.component.text);
            let rival = same_type.filter(|other| !is_opposite(other)).find_map(collective);
            rival.map_or(Ok(()), |(_, first)| {
                let message = format!("one component of {} could take both of these parts", part.component);
                Err(error(span, &message).label(first, "the other one").hint(
                    "of `all`, `all ready` and `any ready`, a type has one, or one `before` and one `after`",
                ))
            })
        }
        (None, _) => Ok(()),
    }
}
