//! Patterns that are read on their own, against a spec that has been checked already. That is how
//! a lemma is read back from its text.

use proc_macro2::Span;

use super::expression::Typer;
use super::names::{DataNames, Meaning, Names};
use super::resolve::FormulaResolver;
use super::sites::Sites;
use super::{constants, pattern, profile, tight};
use crate::diagnostic::Diagnostics;
use crate::expand::Files;
use crate::fault::{Fault, Faults};
use crate::source::Source;
use crate::syntax::ast::{self, Name};
use crate::syntax::{self, Namespace, Reader};
use crate::system::symbolic::{self, Spec};
use crate::system::{ComponentTypeId, Expr, Flaw, InteractionTypeId, Pattern, StateId, System};
use crate::tables::{Cost, Tabulator};

#[doc(hidden)]
impl System {
    /// Reads patterns that could each follow `never` in this spec, with this system's constants.
    /// Each ends in `;`.
    pub fn parse_patterns(&self, text: &str) -> Result<Vec<Pattern>, Diagnostics> {
        self.read_patterns(text, Reader::default())
    }

    /// As [`parse_patterns`](Self::parse_patterns), on the reader's thread.
    pub fn read_patterns(&self, text: &str, reader: Reader) -> Result<Vec<Pattern>, Diagnostics> {
        let spec = Spec::signature_of(self.tables());
        let values = spec.declared();
        read(&spec, &constants::declared(&spec), text, reader, |pattern| {
            Tabulator::new(&spec, &values, &mut Cost::new(&mut |_| true))
                .pattern(&pattern, self.component_types())
        })
    }

    /// The same with the constants left as names, so that it holds for every choice of them. No
    /// `repeat` may then have a constant in its count.
    pub fn read_symbolic_patterns(
        &self,
        text: &str,
        reader: Reader,
    ) -> Result<Vec<symbolic::Pattern>, Diagnostics> {
        let spec = self.symbolic();
        read(spec, &Vec::from_iter((0..spec.constants.len()).map(Expr::Constant)), text, reader, Ok)
    }
}

fn read<T: Send>(
    spec: &Spec,
    constants: &[Expr],
    text: &str,
    reader: Reader,
    convert: impl Fn(symbolic::Pattern) -> Result<T, Flaw> + Sync,
) -> Result<Vec<T>, Diagnostics> {
    reader.read(&Source::from_text(text)?, |tokens| {
        let (owned, sites) = (OwnedNames::of(spec), Sites::default());
        let names = owned.declare();
        let typer = Typer::new(&names, spec, &sites);
        let one = |bad: ast::Bad| {
            let ast::Bad::Pattern(mut written) = bad else {
                return Err(vec![Fault::empty_pattern(Span::call_site())]);
            };
            let mut faults = Faults::default();
            pattern::unroll(&mut written, constants, typer).map_err(|fault| vec![fault])?;
            let mut pattern = FormulaResolver::new(typer, &mut faults).pattern(&written.formula);
            faults.end_phase()?;
            tight::check_pattern(&written.formula, &names, spec, &mut faults);
            profile::infer_pattern(&written.formula, &mut pattern, &names, spec, &mut faults);
            faults.end_phase()?;
            pattern::finish(&written, &mut pattern, typer).map_err(|fault| vec![fault])?;
            convert(pattern).map_err(|flaw| vec![sites.fault(flaw, spec)])
        };
        let patterns =
            syntax::parse_properties(tokens).and_then(|all| all.into_iter().map(one).collect());
        patterns.map_err(|faults| Files::default().diagnostics(faults))
    })
}

/// The names of a checked spec that a pattern can use. [`Names`] borrows from a syntax tree, which
/// is gone by now, so it borrows from this instead.
struct OwnedNames {
    components: Vec<ComponentNames>,
    /// Each with its arity.
    interactions: Vec<(Name, usize)>,
    constants: Vec<Name>,
    /// Each with its values.
    enums: Vec<(Name, Vec<Name>)>,
}

struct ComponentNames {
    name: Name,
    states: Vec<Name>,
    fields: Vec<Name>,
}

impl OwnedNames {
    fn of(spec: &Spec) -> Self {
        let name = |text: &String| Name { text: text.clone(), span: Span::call_site() };
        let components = spec.components.iter().map(|ty| ComponentNames {
            name: name(&ty.name),
            states: ty.states.iter().map(name).collect(),
            fields: ty.fields.iter().map(|field| name(&field.name)).collect(),
        });
        let interactions = spec.interactions.iter().map(|ty| (name(&ty.name), ty.ports.len()));
        let enums =
            spec.enums.iter().map(|ty| (name(&ty.name), ty.values.iter().map(name).collect()));
        Self {
            components: components.collect(),
            interactions: interactions.collect(),
            constants: spec.constants.iter().map(|constant| name(&constant.name)).collect(),
            enums: enums.collect(),
        }
    }

    fn declare(&self) -> Names<'_> {
        // A checked spec has no name twice, so no error is lost here.
        let faults = &mut Faults::default();
        let enums = self.enums.iter().map(|(name, values)| (name, values.iter()));
        let data = DataNames::new(self.constants.iter(), enums, faults);
        let mut names = Names { data, ..Names::default() };
        for ComponentNames { name, states, fields } in &self.components {
            names.items.intern(name, |id| Meaning::Component(ComponentTypeId::new(id)));
            names.states.push(Namespace::numbered(states.iter(), StateId::new, faults));
            names.fields.push(Namespace::numbered(fields.iter(), |at| at, faults));
        }
        for (id, (name, arity)) in self.interactions.iter().enumerate() {
            names.arities.push(*arity);
            names.items.intern(name, |_| Meaning::Interaction(InteractionTypeId::new(id)));
        }
        names
    }
}
