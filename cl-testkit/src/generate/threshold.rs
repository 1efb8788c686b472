//! Threshold protocols: `N` processes count messages, and move on when they have heard enough.
//!
//! A protocol is a series of phases. In each, a process sends a message that says which state it is
//! in, and waits for a quorum. Which messages it may have heard decides the state that it goes to.
//! The counters of each phase are one component. Faulty processes either lie, which adds up to `F` to
//! any count, or crash.

use std::fmt::Write;

use crate::Rng;

/// The names of the checks of each spec.
pub const CHECKS: [&str; 6] = ["valid", "agreed", "counted", "reached", "ends", "relayed"];

/// The text of a protocol with so many phases, each of which has 3 or 4 states, 2 or 3 counters and
/// about 12 moves. Its [`CHECKS`] are all written with `prove`, and may or may not hold.
pub fn threshold_spec(seed: u64, phases: usize) -> String {
    let mut rng = Rng::new(seed);
    let (has_liars, is_optional) = (rng.chance(50), rng.chance(60));
    let mut protocol = Protocol {
        rng,
        has_liars,
        is_optional,
        text: String::new(),
        process: String::new(),
        wiring: String::new(),
        states: vec![],
        moves: vec![],
    };
    protocol.write(phases);
    protocol.text
}

/// What a process holds between two phases: one of the two values, or neither.
const VALUES: [&str; 3] = ["no", "yes", "blank"];

struct Protocol {
    rng: Rng,
    has_liars: bool,
    /// Whether every move is a `may` move, so that a check must state the fairness that it needs.
    is_optional: bool,
    text: String,
    /// The moves of the process.
    process: String,
    /// The interactions.
    wiring: String,
    states: Vec<String>,
    /// The moves that a correct process must take in the end.
    moves: Vec<Promised>,
}

struct Promised {
    from: String,
    /// What enables it without the help of liars, over the counters of a pattern.
    condition: String,
}

/// `writeln!` for a string, which cannot fail.
macro_rules! line {
    ($text:expr, $($format:tt)*) => { writeln!($text, $($format)*).unwrap() };
}

impl Protocol {
    fn write(&mut self, phases: usize) {
        let resilience = self.rng.pick(if self.has_liars { &[3, 3, 5, 7] } else { &[2, 2, 2, 3] });
        line!(self.text, "const T = 0;\nconst F = 0;\nconst N = 1;\n");
        let mut values = &VALUES[..2];
        for phase in 0..phases {
            let next =
                if phase + 1 == phases || self.rng.chance(60) { &VALUES } else { &VALUES[..2] };
            self.phase(phase, values, next);
            values = next;
        }
        let running = self.states.join(", ");
        self.states.extend(values.iter().map(|value| format!("{value}{phases}")));
        if !self.has_liars {
            line!(self.text, "component Faults {{\n    var crashes: 0..=N = 0;");
            line!(self.text, "    on crash if crashes < F && crashes < N {{ crashes += 1 }}\n}}");
            line!(self.process, "    may {{{running}}} -crash-> crashed;");
            line!(self.wiring, "interaction Crash(any Process.crash, any Faults.crash);");
            self.states.push("crashed".to_owned());
        }
        if self.rng.chance(50) {
            line!(self.process, "    may on _;");
        }
        line!(self.text, "component Process {{\n    states {};", self.states.join(", "));
        line!(self.text, "{}}}\n{}", self.process, self.wiring);

        let mut lone: String = (0..phases).map(|phase| format!("Net{phase}(_) * ")).collect();
        lone += if self.has_liars { "" } else { "Faults(_) * " };
        let correct = if self.has_liars { "N - F" } else { "N" };
        for (rule, starts) in [("Mixed", "{no0, yes0}"), ("Unanimous", "no0")] {
            line!(self.text, "rule {rule}() <- {lone}repeat {correct} {{ Process@{starts}(_) }};");
        }
        self.checks(phases, resilience, &running);
    }

    fn phase(&mut self, phase: usize, values: &[&str], next: &[&str]) {
        let waiting = format!("waiting{phase}");
        line!(self.text, "component Net{phase} {{");
        for value in values {
            line!(self.text, "    var {value}: 0..=N = 0;");
        }
        for value in values {
            let (port, state) = (format!("send_{value}"), format!("{value}{phase}"));
            line!(self.text, "    on {port} if {value} < N {{ {value} += 1 }}");
            self.add_move(phase, &port, &state, &waiting);
            self.moves.push(Promised { from: state.clone(), condition: "true".to_owned() });
            self.states.push(state);
        }
        self.states.push(waiting.clone());

        // These guards are templates. `$` stands for a counter, and `exit` explains `@` and `#`.
        let all = values.iter().map(|value| format!("@{value}")).collect::<Vec<_>>().join(" + ");
        let quorum = format!("{all} + # >= N - T");
        let large = self.rng.pick(&["2 * ($ + #) > N + T", "2 * ($ + #) > N", "$ + # >= N - T"]);
        let small = self.rng.pick(&["$ + # > T", "$ + # >= N - 2 * T", "$ + # > 2 * T"]);
        let enough = if next.len() == 3 && self.rng.chance(75) { large } else { small };
        let mut exits = Vec::new();
        for (value, other) in [("no", "yes"), ("yes", "no")] {
            let heard = enough.replace('$', &format!("@{value}"));
            exits.push((value, format!("{quorum} && {heard}")));
            if self.rng.chance(30) {
                let few = self.rng.pick(&["$ <= T", "2 * $ < N - T", "$ == 0"]);
                let few = few.replace('$', &format!("@{other}"));
                exits.push((value, format!("{quorum} && @{value} + # > T && {few}")));
            }
        }
        let split = match self.rng.below(3) {
            0 => "@no + # > T && @yes + # > T",
            1 => "2 * @no <= N + T && 2 * @yes <= N + T",
            _ => "min(@no, N / 2) + min(@yes, N / 2) + # >= N - T",
        };
        let fallback = if next.len() == 3 { "blank" } else { self.rng.pick(&VALUES[..2]) };
        exits.push((fallback, format!("{quorum} && {split}")));
        if values.len() == 3 {
            exits.push((fallback, format!("{quorum} && @blank + # > T")));
        }
        for (at, (value, guard)) in exits.into_iter().enumerate() {
            self.exit(phase, &format!("hear{at}"), &guard, &format!("{value}{}", phase + 1));
        }
        if self.rng.chance(15) {
            let pondering = format!("pondering{phase}");
            line!(self.process, "    may {waiting} -> {pondering};");
            line!(self.process, "    {}{pondering} -> {waiting};", self.may());
            self.moves.push(Promised { from: pondering.clone(), condition: "true".to_owned() });
            self.states.push(pondering);
        }
        line!(self.text, "}}");
    }

    /// In the guard, `@` stands before each counter, and `#` for the messages of liars.
    fn exit(&mut self, phase: usize, port: &str, guard: &str, to: &str) {
        let (from, honest) = (format!("waiting{phase}"), guard.replace(" + #", ""));
        line!(self.text, "    on {port} if {};", honest.replace('@', ""));
        if self.has_liars {
            line!(self.text, "    may on {port} if {};", guard.replace('#', "F").replace('@', ""));
        }
        self.add_move(phase, port, &from, to);
        self.moves.push(Promised { from, condition: honest.replace('@', &format!("n{phase}.")) });
    }

    fn add_move(&mut self, phase: usize, port: &str, from: &str, to: &str) {
        line!(self.process, "    {}{from} -{port}_{phase}-> {to};", self.may());
        let parts = format!("any Process.{port}_{phase}, any Net{phase}.{port}");
        line!(self.wiring, "interaction Step{}({parts});", self.moves.len());
    }

    fn may(&self) -> &'static str {
        if self.is_optional { "may " } else { "" }
    }

    fn checks(&mut self, phases: usize, resilience: usize, running: &str) {
        let some = self.rng.within(1..=phases);
        let (mut nets, mut fair) = (String::new(), String::new());
        if self.is_optional {
            nets = (0..phases).map(|phase| format!(" * Net{phase}(n{phase})")).collect();
            let kept = |Promised { from, condition }: &Promised| {
                format!("(count(Process@{from}) == 0 || !({condition}))")
            };
            fair = format!(" if {}", self.moves.iter().map(kept).collect::<Vec<_>>().join(" && "));
        }
        let waiter = format!("Process@{{{running}}}(_){nets}{fair}");
        let properties = [
            format!("Unanimous() never Process@yes{phases}(_)"),
            format!("Mixed() never Process@no{some}(_) * Process@yes{some}(_)"),
            format!("Mixed() never Process@no{phases}(_) if 2 * count(Process@yes{some}) > N"),
            format!("Mixed() never Process@blank{phases}(_) * Process@yes{phases}(_)"),
            format!("{}() never forever {waiter}", self.rng.pick(&["Mixed", "Unanimous"])),
            format!("Mixed() never forever Process@no{phases}(_) * {waiter}"),
        ];
        for (name, property) in CHECKS.iter().zip(properties) {
            let least = self.rng.pick(&[0, 0, 1]);
            let most_faults = self.rng.pick(&["T", "T", "T", "T", "T + 1"]);
            let with = format!("T = {least}.., F = 0..={most_faults}, N = {resilience} * T + 1..");
            line!(self.text, "prove {name} with {with}: {property};");
        }
    }
}
