//! Checks a proof by lemmas from its printed text, with no guess and no sample. It shares the parser
//! and the normal form with the prover, and nothing else.
//!
//! By induction on a run, no lemma is ever reached if no instance starts in one, and if the lemmas
//! together cover every marking from which a step leads into one.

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
use self::cube::{Cube, Lack};
use self::fit::Instances;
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
    let patterns = match grammar
        .system()
        .read_patterns(&String::from_iter(texts.iter().flat_map(|t| [t, ";\n"])), reader)
    {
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
        if checker.instances.have(&checker.lemmas[at], true, &mut checker.meter)? {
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
    /// The lemma that last covered a cube. Its neighbours are tried first.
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
            let twins = part.twins();
            for at in (0..count).map(|step| (self.latest + count + step).saturating_sub(2) % count)
            {
                if self.lemmas[at].lay(&part, &twins, true, &mut self.meter)?.is_some() {
                    self.latest = at;
                    continue 'parts;
                }
            }
            if !self.instances.have(&part, false, &mut self.meter)? {
                continue;
            }
            let mut overlaps: Vec<Vec<Lack>> = Vec::new();
            for lemma in &self.lemmas {
                overlaps.extend(lemma.lay(&part, &twins, false, &mut self.meter)?);
            }
            let cost =
                |lacks: &&Vec<Lack>| (matches!(lacks[..], [.., Lack::Rest(..)]), lacks.len());
            match overlaps.iter().min_by_key(cost) {
                Some(lacks) => {
                    parts.extend(lacks.first().into_iter().flat_map(|lack| part.split(lack)))
                }
                None => return Ok(false),
            }
        }
        Ok(true)
    }
}
