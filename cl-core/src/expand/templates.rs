//! Makes a component type of each instantiation of a template.

use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::Namespace;
use crate::syntax::ast::{
    Argument, Bad, Component, Expr, Form, Formula, Instantiation, Item, Name, Type,
};
use crate::system::{Lint, Lints};
use crate::wording;

/// A component with its parameters. A plain one has none, and can be copied all the same.
type Template<'a> = (&'a [Name], &'a Component);

pub(super) fn instantiate(items: Vec<Item>, files: &mut Files) -> Result<Vec<Item>, Vec<Fault>> {
    let instantiations = Vec::from_iter(items.iter().filter_map(|item| match item {
        Item::Instantiation(instantiation) => Some(instantiation),
        _ => None,
    }));
    if instantiations.is_empty() && !items.iter().any(|item| matches!(item, Item::Template(..))) {
        return Ok(items);
    }
    let std =
        instantiations.iter().find(|each| each.is_std).map(|each| files.std(each.template.span));
    let (std, mut faults) = (std.transpose()?.unwrap_or_default(), Faults::default());
    let (own, std) = (templates(&items, &mut faults), templates(&std, &mut faults));
    refuse_as_types(&items, &mut faults);

    let (mut copies, mut tokens) = (Vec::new(), 0);
    for each in instantiations {
        let Some(template) = faults.keep(find(each, &own, &std)) else { continue };
        let largest = each.arguments.iter().map(size).max().unwrap_or(1);
        tokens += size_of_component(template.1) * largest;
        if tokens > limits::TEMPLATE_TOKENS {
            let what = "tokens copied from templates";
            faults.push(Fault::limit(each.name.span, what, limits::TEMPLATE_TOKENS));
            break;
        }
        copies.push(Item::Component(copy(each, template)));
    }
    faults.end_phase()?;
    let mut copies = copies.into_iter();
    let expanded = items.into_iter().filter_map(|item| match item {
        Item::Template(..) => None,
        Item::Instantiation(_) => copies.next(),
        item => Some(item),
    });
    Ok(expanded.collect())
}

fn templates<'a>(items: &'a [Item], faults: &mut Faults) -> Namespace<'a, Template<'a>> {
    let mut table = Namespace::default();
    for item in items {
        let template: Template = match item {
            Item::Template(parameters, component) => (parameters, component),
            Item::Component(component) => (&[], component),
            _ => continue,
        };
        Namespace::numbered(template.0.iter(), |_| (), faults);
        faults.keep(table.declare(&template.1.name, template));
    }
    table
}

fn find<'a>(
    Instantiation { template: name, is_std, arguments, .. }: &Instantiation,
    own: &Namespace<Template<'a>>,
    std: &Namespace<Template<'a>>,
) -> Result<Template<'a>, Fault> {
    let (parameters, component) = match is_std {
        true => std.require(name, format_args!("`std::` has no template"))?,
        false => own.require(name, format_args!("there is no template"))?,
    };
    if parameters.len() == arguments.len() {
        return Ok((parameters, component));
    }
    let (wanted, given) = (wording::count(parameters.len(), "argument"), arguments.len());
    let message = format!("{name} takes {wanted}, but is given {given}");
    Err(Fault::new(ErrorKind::Arity, name.span, message)
        .label(component.name.span, "declared here"))
}

fn copy(instantiation: &Instantiation, (parameters, template): Template) -> Component {
    let Instantiation { doc, allowed, name, is_std, arguments, .. } = instantiation;
    let mut written = format!("{}{}", if *is_std { "std::" } else { "" }, template.name.text);
    if !arguments.is_empty() {
        written +=
            &format!("<{}>", Vec::from_iter(arguments.iter().map(Expr::to_string)).join(", "));
    }
    Component {
        doc: if doc.is_empty() { &template.doc } else { doc }.clone(),
        // A template has more ports than any one use of it needs.
        allowed: template.allowed | *allowed | Lints::from(Lint::UnusedPort),
        name: name.clone(),
        template: Some(written),
        arguments: parameters.iter().cloned().zip(arguments.iter().cloned()).collect(),
        ..template.clone()
    }
}

fn size(expr: &Expr) -> usize {
    1 + expr.parts().into_iter().map(size).sum::<usize>()
}

/// About how many names, numbers and operators it has.
fn size_of_component(component: &Component) -> usize {
    let moves = component.moves.iter();
    let states = moves.map(|each| 1 + each.states.as_ref().map_or(0, |(from, _)| from.len()));
    let finals = component.finals.iter().map(|each| 1 + each.states.len());
    let texts = component.states.iter().map(|each| &each.doc).chain([&component.doc]);
    let texts = texts.chain(component.moves.iter().map(|each| &each.doc));
    let texts = texts.chain(component.fields.iter().map(|each| &each.doc));
    let names = texts.map(|text| 1 + text.len() / 8).chain(states).chain(finals);
    names.chain(expressions(component).into_iter().map(size)).sum()
}

/// Each expression in it that is no part of another.
fn expressions(component: &Component) -> Vec<&Expr> {
    let mut types = Vec::from_iter(component.fields.iter().map(|field| &field.ty));
    let mut all = Vec::from_iter(component.fields.iter().flat_map(|field| &field.start));
    all.extend(component.finals.iter().flat_map(|each| &each.condition));
    for each in &component.moves {
        all.extend(each.guard.iter().chain(each.updates.iter().map(|update| &update.value)));
        for argument in &each.values {
            match argument {
                Argument::Taken(_, ty) => types.push(ty),
                Argument::Offered(value) => all.push(value),
            }
        }
    }
    for ty in types {
        if let Type::Range(low, high) = ty {
            all.extend([low, high]);
        }
    }
    all
}

/// Gives one error for each template that stands where a type must, or shares its name with an
/// item.
fn refuse_as_types(items: &[Item], faults: &mut Faults) {
    let mut templates: FxHashMap<&str, (&Name, &[Name])> = FxHashMap::default();
    let (mut declared, mut used): (Vec<&Name>, Vec<&Name>) = Default::default();
    for item in items {
        match item {
            Item::Template(parameters, Component { name, .. }) => {
                templates.insert(&name.text, (name, parameters));
            }
            Item::Instantiation(instantiation) => declared.push(&instantiation.name),
            Item::Interaction(interaction) => {
                declared.push(&interaction.name);
                used.extend(interaction.parts.iter().map(|part| &part.component));
            }
            Item::Rule(rule) => {
                declared.push(&rule.name);
                names_in_formula(&rule.body, &mut used);
            }
            Item::Check(check) => {
                names_in_formula(&check.sentence, &mut used);
                match &check.bad {
                    Bad::Deadlock => {}
                    Bad::DeadlockOf(of) | Bad::Starvation { of, .. } => used.push(&of.name),
                    Bad::Pattern(pattern) | Bad::Forever(pattern) => {
                        names_in_formula(&pattern.formula, &mut used);
                        pattern.condition.iter().for_each(|expr| names_in_sums(expr, &mut used));
                    }
                }
            }
            Item::Const(_) | Item::Enum(_) | Item::Component(_) | Item::Include { .. } => {}
        }
    }
    let mut reported: FxHashSet<&str> = FxHashSet::default();
    for (name, is_declared) in
        declared.iter().map(|n| (n, true)).chain(used.iter().map(|n| (n, false)))
    {
        let Some(&(template, parameters)) = templates.get(&*name.text) else { continue };
        let fault = if !reported.insert(&name.text) {
            continue;
        } else if is_declared {
            Fault::new(ErrorKind::DuplicateName, name.span, format!("{name} is declared twice"))
        } else {
            let arguments = vec!["…"; parameters.len()].join(", ");
            Fault::new(
                ErrorKind::UnknownName,
                name.span,
                format!("{name} is a template, not a type"),
            )
            .hint(format!("make a type of it: `component My{0} = {0}<{arguments}>;`", name.text))
        };
        faults.push(fault.label(template.span, "the template"));
    }
}

fn names_in_formula<'a>(formula: &'a Formula, names: &mut Vec<&'a Name>) {
    names.extend(formula.atoms.iter().chain(&formula.rest).map(|atom| &atom.name));
    formula.repeats.iter().for_each(|repeat| names_in_formula(&repeat.body, names));
}

fn names_in_sums<'a>(expr: &'a Expr, names: &mut Vec<&'a Name>) {
    if let Form::Sum(filter, _) = &expr.form {
        names.push(&filter.name);
    }
    expr.parts().into_iter().for_each(|part| names_in_sums(part, names));
}
