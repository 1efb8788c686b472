//! Checks a proof by lemmas from its printed text, with no guess and no sample. It shares the parser
//! and the normal form with the prover, and nothing else.
//!
//! By induction on a run, no lemma is ever reached if no instance starts in one, and if the lemmas
//! together cover every marking from which a step leads into one.
//!
//! [`cube`] turns patterns into cubes and compares them, [`preimage`] takes a step back from one, and
//! [`fit`] decides whether any instance has one. [`cases`] checks how a goal was split into patterns.

mod cases;
mod cube;
mod fit;
mod preimage;
#[cfg(test)]
mod tests;

use cl_core::diagnostic::ErrorKind;
use cl_core::grammar::Grammar;
use cl_core::syntax::Reader;
use cl_core::system::{LocalSet, Pattern};

pub(crate) use self::cases::check_cases;
use self::cube::{Cube, Missing, Overlap};
use self::fit::{Instances, When};
use self::preimage::Steps;
use crate::budget::{Budget, Exhausted, Meter, Phase};

/// What is wrong with the lemmas, unless they hold and exclude the `claims`.
///
/// `ordered` gives the ordered grammar of the same sentence, for lemmas that speak of order.
pub(crate) fn check_lemmas<'g>(
    grammar: &'g Grammar,
    ordered: impl FnOnce() -> Option<&'g Grammar>,
    texts: &[String],
    claims: &[Pattern],
    reader: Reader,
    budget: &Budget,
) -> Result<Option<String>, Exhausted> {
    let meter = budget.meter(Phase::CrossCheck, "lemmas");
    let source = String::from_iter(texts.iter().flat_map(|text| [text, ";\n"]));
    let patterns = match grammar.system().read_patterns(&source, reader) {
        Ok(patterns) if patterns.len() == texts.len() => patterns,
        Ok(_) => return Ok(Some("a lemma is not one pattern".into())),
        // They may be true, but there is no room to find out.
        Err(errors) if errors[0].kind() == ErrorKind::Limit => return Err(meter.out_of_room()),
        Err(errors) => {
            return Ok(Some(format!("a lemma does not parse ({})", errors[0].message())));
        }
    };
    let has_order = patterns.iter().chain(claims).any(|pattern| pattern.condition.uses_order());
    let Some(grammar) = (if has_order { ordered() } else { Some(grammar) }) else {
        return Ok(Some("the lemmas speak of an order that the normal form lacks".into()));
    };
    let reachable = grammar.reachable();
    let mut checker =
        Checker { instances: Instances::new(grammar), lemmas: Vec::new(), latest: 0, meter };
    // For each cube, the text of the lemma that it is a part of.
    let mut sources: Vec<&String> = Vec::new();
    for (pattern, text) in patterns.iter().zip(texts) {
        checker.lemmas.extend(Cube::union(pattern, &reachable, &mut checker.meter)?);
        sources.resize(checker.lemmas.len(), text);
    }
    for claim in claims {
        if !checker.covers(claim, &reachable)? {
            return Ok(Some("the lemmas do not cover what they are to exclude".into()));
        }
    }
    let mut steps = Steps::new(grammar, &reachable);
    for (at, text) in sources.into_iter().enumerate() {
        if checker.instances.have(&checker.lemmas[at], When::AtStart, &mut checker.meter)? {
            return Ok(Some(format!("an instance starts in the lemma `{text}`")));
        }
        for (step, before) in steps.preimages(&checker.lemmas[at], &mut checker.meter)? {
            if !checker.covers_cube(before)? {
                return Ok(Some(format!(
                    "{step} leads into the lemma `{text}` from outside all lemmas"
                )));
            }
        }
    }
    Ok(None)
}

struct Checker<'a> {
    instances: Instances<'a>,
    lemmas: Vec<Cube>,
    /// The lemma that last covered a cube. The next search starts just before it, since the preimages
    /// of one lemma tend to be covered by lemmas that were found together.
    latest: usize,
    meter: Meter,
}

impl Checker<'_> {
    fn covers(&mut self, claim: &Pattern, reachable: &[LocalSet]) -> Result<bool, Exhausted> {
        for cube in Cube::union(claim, reachable, &mut self.meter)? {
            if !self.covers_cube(cube)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Splits the cube until each part lies within one lemma, or fits no instance.
    fn covers_cube(&mut self, cube: Cube) -> Result<bool, Exhausted> {
        let (mut parts, count) = (vec![cube], self.lemmas.len());
        'parts: while let Some(part) = parts.pop() {
            let copies = part.copies();
            for at in (0..count).map(|step| (self.latest + count + step).saturating_sub(2) % count)
            {
                if self.lemmas[at]
                    .embed_in(&part, &copies, Overlap::Whole, &mut self.meter)?
                    .is_some()
                {
                    self.latest = at;
                    continue 'parts;
                }
            }
            if !self.instances.have(&part, When::Ever, &mut self.meter)? {
                continue;
            }
            let mut overlaps: Vec<Vec<Missing>> = Vec::new();
            for lemma in &self.lemmas {
                overlaps.extend(lemma.embed_in(
                    &part,
                    &copies,
                    Overlap::Partial,
                    &mut self.meter,
                )?);
            }
            // A split on the rest adds a component, so it is the last resort.
            let cost = |missing: &&Vec<Missing>| {
                (matches!(missing[..], [.., Missing::Rest(..)]), missing.len())
            };
            match overlaps.iter().min_by_key(cost) {
                Some(missing) => {
                    parts.extend(missing.first().into_iter().flat_map(|fact| part.split(fact)))
                }
                None => return Ok(false),
            }
        }
        Ok(true)
    }
}
