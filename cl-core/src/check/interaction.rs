//! Interaction types: their participants, and the values for which those can move together.

use std::collections::BTreeSet;

use super::expression::Constants;
use super::names::{Meaning, Names, Table, counted};

use super::cost::Cost;
use super::term::{for_each_valuation, valuations};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::ast::{self, Name, Quantifier};
use crate::system::{Case, ComponentType, InteractionType, Kind, LabelId, Part, Role, Scope};

/// What one case costs for each of its participants, in the steps of a [`Cost`].
const CASE_COST: usize = 64;

pub(super) struct Interactions<'a> {
    pub names: &'a Names<'a>,
    pub constants: Constants<'a>,
    pub types: &'a [ComponentType],
    /// Whether every port's values are known: no move had an error.
    pub typed: bool,
}

impl Interactions<'_> {
    /// After an error, it lacks its cases and perhaps some participants.
    pub fn resolve(
        &self,
        written: &ast::Interaction,
        cost: &mut Cost,
        faults: &mut Faults,
    ) -> InteractionType {
        let (name, doc) = (written.name.text.clone(), written.doc.clone());
        let (ports, parts, values, cases) = Default::default();
        let mut ty = InteractionType { name, doc, ports, parts, values, cases };
        let mut values: Table<usize> = Table::default();
        for (at, part) in written.parts.iter().enumerate() {
            let part = allowed(&written.parts[..at], part)
                .and_then(|()| self.part(part, &mut ty, &mut values));
            ty.parts.extend(faults.keep(part));
        }
        if ty.parts.len() == written.parts.len() && !cost.is_spent() {
            ty.cases = faults.keep(self.cases(written, &ty, cost)).unwrap_or_default();
        }
        ty
    }

    fn part<'w>(
        &self,
        written: &'w ast::Part,
        into: &mut InteractionType,
        names: &mut Table<'w, usize>,
    ) -> Result<Part, Fault> {
        let ast::Part { quantifier, component, port: port_name, values, scope } = written;
        let ty = self.names.component(component)?;
        let missing = format_args!("{component} has no port");
        let port = self.names.ports[ty.index()].require(port_name, missing)?;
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
        let kinds = &self.types[ty.index()].port_values[port.index()];
        if kinds.len() != values.len() {
            let (has, given) = (counted(kinds.len(), "value", "values"), values.len());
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
        into: &mut InteractionType,
        names: &mut Table<'w, usize>,
    ) -> Result<usize, Fault> {
        let Some((first, at)) = names.entry(name).filter(|_| name.text != "_") else {
            names.intern(name, |_| into.values.len());
            into.values.push((name.text.clone(), kind));
            return Ok(into.values.len() - 1);
        };
        if into.values[at].1 == kind || !self.typed {
            return Ok(at);
        }
        let [here, there] = [kind, into.values[at].1].map(|kind| self.constants.describe(kind));
        let message = format!("{name} is {here} here, and {there} before");
        Err(Fault::new(ErrorKind::Type, name.span, message).label(first.span, "first named here"))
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

    fn cases(
        &self,
        written: &ast::Interaction,
        ty: &InteractionType,
        cost: &mut Cost,
    ) -> Result<Vec<Case>, Fault> {
        let span = written.name.span;
        let mut domains: Vec<Option<BTreeSet<u16>>> = vec![None; ty.values.len()];
        for part in ty.parts.iter().filter(|part| part.role.is_single()) {
            let behaviour = &self.types[part.ty.index()].behaviour;
            cost.spend(span, behaviour.labels_of(part.port).count(), 8 * part.values.len())?;
            for (position, &value) in part.values.iter().enumerate() {
                let offered = behaviour
                    .labels_of(part.port)
                    .map(|l| behaviour.labels()[l.index()].values[position]);
                let known = domains[value].take();
                domains[value] = Some(
                    offered.filter(|v| known.as_ref().is_none_or(|k| k.contains(v))).collect(),
                );
            }
        }
        let names = written.parts.iter().flat_map(|part| &part.values);
        let mut mentions = names.zip(ty.parts.iter().flat_map(|part| &part.values));
        if let Some((name, _)) = mentions.find(|&(_, &value)| domains[value].is_none()) {
            let message = format!("no named or plain `any` participant has the value {name}");
            return Err(Fault::new(ErrorKind::UnboundVariable, name.span, message).hint(
                "`all` and `ready` participants may be nobody, so another must fix each value",
            ));
        }
        let domains: Vec<Vec<u16>> = domains.into_iter().flatten().map(Vec::from_iter).collect();
        let ranges: Vec<_> =
            domains.iter().enumerate().map(|(at, d)| (at, 0, d.len() as i64 - 1)).collect();
        match valuations(&ranges) {
            0 => return Ok(Vec::new()),
            count @ ..=limits::COMBINATIONS => {
                cost.spend(span, count, CASE_COST * ty.parts.len())?
            }
            _ => return Err(Fault::limit(span, "combinations of values", limits::COMBINATIONS)),
        }
        let mut cases: Vec<Case> = Vec::new();
        for_each_valuation(&ranges, &mut vec![0; ranges.len()], |ranks| {
            let values: Vec<u16> =
                domains.iter().zip(ranks).map(|(d, &rank)| d[rank as usize]).collect();
            let labels = ty.parts.iter().map(|part| {
                let carried: Vec<u16> = part.values.iter().map(|&value| values[value]).collect();
                let label = self.types[part.ty.index()].behaviour.label(part.port, &carried);
                (label != LabelId::ABSENT || !part.role.is_single()).then_some(label)
            });
            cases.extend(labels.collect::<Option<_>>().map(|labels| Case { values, labels }));
            Ok::<(), Fault>(())
        })?;
        Ok(cases)
    }
}

/// Whether a participant may follow these.
fn allowed(earlier: &[ast::Part], part: &ast::Part) -> Result<(), Fault> {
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
