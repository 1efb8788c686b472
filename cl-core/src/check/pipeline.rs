//! The phases of the checker, in order.

use super::constants::{Definitions, Ranges, Settings, with_text};
use super::expression::Typer;
use super::items::Items;
use super::loading::Loading;
use super::names::{DataNames, Names};
use super::resolve::FormulaResolver;
use super::sites::Sites;
use super::variants::Variants;
use super::warnings::{Uses, Warnings};
use super::{component, derivable, interaction, pattern, profile, repeats, signature, tight};
use crate::expand::Files;
use crate::fault::{Fault, Faults};
use crate::syntax::ast::{self, Bad};
use crate::system::symbolic::{self, Property};
use crate::system::{ComponentTypeId, Enum, Shared, System};
use crate::tables::Cost;

/// Checks the items of a spec, which have been [expanded](crate::expand) with these files.
pub fn check(
    items: &[ast::Item],
    files: &Files,
    uses: Uses,
    loading: Loading,
) -> Result<System, Vec<Fault>> {
    let (mut faults, sites) = (Faults::default(), Sites::default());
    let mut items = Items::new(items);
    repeats::lower(&mut items, &mut faults);
    let data = DataNames::declare(&items.constants, &items.enums, &mut faults);
    faults.end_phase()?;

    let names = Names { data, ..Names::default() };
    let mut spec = symbolic::Spec {
        enums: items.enums.iter().map(enumeration).collect(),
        ..Default::default()
    };
    let definitions = Definitions::declare(&items.constants, &names, &mut spec, &sites)
        .map_err(|fault| vec![fault])?;
    let settings =
        apply_settings(&mut items, &definitions, Typer::new(&names, &spec, &sites), &mut faults);
    faults.end_phase()?;

    let (names, predicates) = signature::declare(&items, names.data, &mut faults);
    spec.predicates = predicates;
    resolve(&items, settings, &names, &mut spec, &sites, &mut faults);
    faults.end_phase()?;

    let blamed = tight::check_placement(&items, &names, &spec, &mut faults);
    profile::infer(&items, &names, &blamed, &mut spec, &mut faults);
    faults.end_phase()?;

    add_conditions(&items, &names, &mut spec, &sites, &mut faults);
    faults.end_phase()?;

    let Variants { variants, checks, outlines } =
        Variants::make(&items, &definitions, &names, &mut spec, &sites, loading)?;
    let (locations, texts) = (sites.locations(files), files.texts());
    let system = System::declared(Shared { spec, variants, checks, locations, files: texts });

    let mut warnings = Warnings::default();
    derivable::judge(&items, &names, &system, &outlines, loading, &mut warnings, &mut faults);
    faults.end_phase()?;
    warnings.look_at_items(&items, &names, system.symbolic(), uses);
    let warnings = warnings.located(files, system.files());
    Ok(system.with_warnings(warnings))
}

fn enumeration(written: &&ast::Enum) -> Enum {
    let values = written.values.iter().map(|value| value.name.text.clone());
    Enum { name: written.name.text.clone(), values: values.collect() }
}

/// Gives the constants of each check, and writes out the `repeat`s of its pattern with them.
fn apply_settings(
    items: &mut Items,
    definitions: &Definitions,
    typer: Typer,
    faults: &mut Faults,
) -> Vec<Settings> {
    let (mut all, mut unwatched) = (Vec::new(), |_| true);
    let mut cost = Cost::new(&mut unwatched);
    for check in &mut items.checks {
        let Some(settings) =
            faults.keep(definitions.with(check, Ranges::AsWritten, typer, &mut cost))
        else {
            break;
        };
        if let Bad::Pattern(pattern) | Bad::Forever(pattern) = &mut check.bad {
            faults.keep(pattern::unroll(pattern, &settings.constants, typer));
        }
        all.push(settings);
    }
    all
}

/// Adds the component types, interaction types, rules and checks. It stops short after an error
/// that would only cause more. A pattern still lacks the types of its variables, and its condition.
fn resolve(
    items: &Items,
    settings: Vec<Settings>,
    names: &Names,
    spec: &mut symbolic::Spec,
    sites: &Sites,
    faults: &mut Faults,
) {
    let components = || items.components.iter().zip((0..).map(ComponentTypeId::new));
    let typer = Typer::new(names, spec, sites);
    let types =
        Vec::from_iter(components().map(|(each, id)| component::declare(each, id, typer, faults)));
    let Some(types) = types.into_iter().collect() else { return };
    spec.components = types;

    let (typer, before) = (Typer::new(names, spec, sites), faults.len());
    let types = components().map(|(each, id)| {
        faults.amending(
            |fault| component::blame(each, fault),
            |faults| component::define(each, id, typer, faults),
        )
    });
    spec.components = types.collect();

    let (typer, ports_are_typed) = (Typer::new(names, spec, sites), faults.len() == before);
    let interactions = items
        .interactions
        .iter()
        .map(|each| interaction::resolve(each, typer, ports_are_typed, faults));
    let interactions = interactions.collect();
    let rules = items
        .rules
        .iter()
        .filter_map(|rule| FormulaResolver::new(typer, faults).rule(rule))
        .collect();
    let checks =
        items.checks.iter().zip(settings).map(|(check, Settings { ranges, constants })| {
            symbolic::Check {
                name: check.name.text.clone(),
                doc: check.doc.clone(),
                site: sites.of(check.name.span),
                expected: check.expected,
                with: with_text(check),
                ranges,
                constants,
                sentence: FormulaResolver::new(typer, faults).formula(&check.sentence),
                property: FormulaResolver::new(typer, faults).property(&check.bad),
                attributes: check.attributes.clone(),
            }
        });
    (spec.checks, spec.interactions, spec.rules) = (checks.collect(), interactions, rules);
}

fn add_conditions(
    items: &Items,
    names: &Names,
    spec: &mut symbolic::Spec,
    sites: &Sites,
    faults: &mut Faults,
) {
    let mut checks = std::mem::take(&mut spec.checks);
    let mut parts = spec.interactions.iter().flat_map(|ty| &ty.parts);
    let mut uses_order = parts.any(|part| part.scope.uses_order());
    for (check, typed) in items.checks.iter().zip(&mut checks) {
        if let (Some(written), Property::Pattern(pattern) | Property::Forever(pattern)) =
            (check.bad.pattern(), &mut typed.property)
        {
            faults.keep(pattern::finish(written, pattern, Typer::new(names, spec, sites)));
            uses_order |= pattern.condition.iter().any(|condition| condition.expr.uses_order());
        }
    }
    (spec.checks, spec.uses_order) = (checks, uses_order);
}
