//! Makes a finished proof short. Each lemma loses what it can do without, and a lemma that the others
//! make needless is dropped. Every change leaves a whole proof, so this can stop anywhere.

use super::cover::Cover;
use super::cube::{Cube, first_bits};
use super::guess::Guesser;
use super::partial_proof::PartialProof;
use super::theory::{Stop, Theory};

/// An obligation that is met.
#[derive(Clone)]
struct Covered {
    cube: Cube,
    /// The lemmas that cover it.
    uses: Vec<usize>,
}

pub(super) struct Certificate {
    lemmas: Vec<Cube>,
    is_guess: Vec<bool>,
    /// For each lemma its pre-images, and last the goals.
    obligations: Vec<Vec<Covered>>,
    /// The lemmas that the goals need, in increasing order.
    needed: Vec<usize>,
}

impl Certificate {
    /// No obligation may be open.
    pub fn new(mut proof: PartialProof) -> Self {
        let count = proof.lemmas.len();
        let mut obligations: Vec<Vec<Covered>> = vec![Vec::new(); count + 1];
        for each in std::mem::take(&mut proof.obligations) {
            let uses = each.uses.iter().map(|&lemma| proof.current(lemma)).collect();
            obligations[each.lemma.unwrap_or(count)].push(Covered { cube: each.cube, uses });
        }
        let is_guess = proof.origins.iter().map(|origin| origin.is_guess).collect();
        let mut certificate =
            Self { lemmas: proof.lemmas, is_guess, obligations, needed: Vec::new() };
        certificate.collect();
        certificate
    }

    pub fn lemmas(&self) -> impl Iterator<Item = &Cube> {
        self.needed.iter().map(|&lemma| &self.lemmas[lemma])
    }

    /// Finds the lemmas that the goals use, those that these use, and so on.
    fn collect(&mut self) {
        let (mut needed, mut pending) = (vec![false; self.lemmas.len()], vec![self.lemmas.len()]);
        while let Some(owner) = pending.pop() {
            let uses = self.obligations[owner].iter().flat_map(|each| &each.uses);
            pending.extend(uses.filter(|&&lemma| !std::mem::replace(&mut needed[lemma], true)));
        }
        self.needed = (0..needed.len()).filter(|&lemma| needed[lemma]).collect();
    }

    pub fn minimise(&mut self, theory: &mut Theory) -> Result<(), Stop> {
        // A guess is already as short as the sample allows. Later lemmas go first, since the earlier
        // ones depend on them.
        let exact: Vec<usize> =
            self.needed.iter().copied().filter(|&lemma| !self.is_guess[lemma]).collect();
        for lemma in exact.into_iter().rev() {
            while self.needed.contains(&lemma) && self.shorten(lemma, theory)? {}
        }
        for lemma in self.needed.clone().into_iter().rev() {
            if self.needed.contains(&lemma) {
                self.drop_if_needless(lemma, theory)?;
            }
        }
        Ok(())
    }

    /// Drops a rest, a run, a component or a fact, and says whether it could.
    fn shorten(&mut self, lemma: usize, theory: &mut Theory) -> Result<bool, Stop> {
        let (cube, all) = (self.lemmas[lemma].clone(), first_bits(self.lemmas[lemma].len()));
        let changed = |change: &dyn Fn(&mut Cube)| {
            let mut shorter = cube.clone();
            change(&mut shorter);
            shorter.sorted()
        };
        let mut options: Vec<Cube> =
            (0..cube.rest.len()).map(|at| changed(&|cube| _ = cube.rest.remove(at))).collect();
        for start in cube.starts_of_runs() {
            let run = cube.run_from(start);
            options.push(cube.keep(all & !run, &mut theory.sets));
            if run != 1 << start {
                options.push(cube.keep(all & !(1 << start), &mut theory.sets));
            }
        }
        options.extend((0..cube.atoms.len()).map(|at| changed(&|cube| _ = cube.atoms.remove(at))));
        options.extend(
            cube.steps_of_order()
                .into_iter()
                .map(|step| changed(&|cube| cube.forget_order(Some(step)))),
        );

        for option in options {
            if !(Guesser { theory, refuted: &[] }).may_hold(&option)? || theory.starts(&option)? {
                continue;
            }
            let preimages = theory.preimages(&option)?;
            self.lemmas[lemma] = option;
            match self.cover_all(preimages, &self.needed, theory) {
                Ok(Some(covered)) => {
                    self.obligations[lemma] = covered;
                    return Ok(true);
                }
                failed => {
                    self.lemmas[lemma] = cube.clone();
                    failed?;
                }
            }
        }
        Ok(false)
    }

    fn drop_if_needless(&mut self, lemma: usize, theory: &mut Theory) -> Result<(), Stop> {
        let others: Vec<usize> =
            self.needed.iter().copied().filter(|&other| other != lemma).collect();
        let mut users: Vec<(usize, usize)> = Vec::new();
        for owner in [self.lemmas.len()].into_iter().chain(others.iter().copied()) {
            let using = self.obligations[owner]
                .iter()
                .enumerate()
                .filter(|(_, each)| each.uses.contains(&lemma));
            users.extend(using.map(|(at, _)| (owner, at)));
            theory.tick(1 + self.obligations[owner].len() / 4)?;
        }
        let cubes = users.iter().map(|&(owner, at)| self.obligations[owner][at].cube.clone());
        if let Some(covered) = self.cover_all(cubes, &others, theory)? {
            for ((owner, at), covered) in users.into_iter().zip(covered) {
                self.obligations[owner][at] = covered;
            }
            self.collect();
        }
        Ok(())
    }

    fn cover_all(
        &self,
        cubes: impl IntoIterator<Item = Cube>,
        usable: &[usize],
        theory: &mut Theory,
    ) -> Result<Option<Vec<Covered>>, Stop> {
        let mut covered: Vec<Covered> = Vec::new();
        for cube in cubes {
            let Cover::Covered(uses) = theory.cover(&cube, &self.lemmas, usable)? else {
                return Ok(None);
            };
            covered.push(Covered { cube, uses });
        }
        Ok(Some(covered))
    }
}
