//! Running the binary, and the files and programs around it.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_cl-verify");

pub const PHILOSOPHERS: &str = "corpus/suite/philosophers_symmetric.cl";
pub const RING: &str = "corpus/suite/token_ring.cl";
pub const POOL: &str = "corpus/designs/pool.cl";
pub const DATA: &str = "corpus/corners/data.cl";
pub const SEMAPHORE: &str = "corpus/classic/semaphore.cl";

/// A check that traps and mutexes cannot prove, under a budget that does not depend on the clock.
pub const TOO_WEAK: [&str; 9] = [
    "check",
    SEMAPHORE,
    "--only",
    "at_most_two",
    "--invariants",
    "paper",
    "--memory",
    "1",
    "--no-symmetry",
];

/// Open chains of stations with one token, to which a test adds its checks.
pub const CHAINS: &str = "
component Station { states idle, holding; idle -recv-> holding; holding -send-> idle; }
interaction Pass(Station.send, Station.recv);
rule Rest(x) <- Station@idle(x);
rule Rest(x) <- exists y. Station@idle(x) * Pass(x, y) * Rest(y);
rule Chain() <- exists t, x. Station@holding(t) * Pass(t, x) * Rest(x);
";

/// A writer among five readers: its broadcast moves them alike, and counts in a variable.
pub const BUS: &str = "
component Cache {
    states invalid, shared, modified;
    var writes: 0..=5000 = 0;
    invalid -own-> modified if writes < 5000 { writes += 1 }
    shared -saw_write-> invalid;
}
interaction Own(any Cache.own, all ready Cache.saw_write);
refute writes: Cache@invalid(_) * Cache@modified(_) * repeat 5 { Cache@shared(_) }
    never Cache@modified[writes > 0](_);
";

/// Text that would be markup or an escape in each of HTML, XML and DOT.
pub const MARKUP: &str = r#"<script>document.title='x'</script> "a" & &amp; \N ]]> <!-- '"#;

/// What a finished program left.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let command =
            command.current_dir(checkout()).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        let output = command.output().expect("the program starts");
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).expect("the output is UTF-8");
        let (stdout, stderr) = (text(output.stdout), text(output.stderr));
        Self { code: output.status.code().unwrap_or(-1), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    /// Standard output, which must be one JSON value and nothing else.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// Runs `cl-verify` in the root of the checkout.
pub fn cl_verify(args: &[&str]) -> Ran {
    Ran::of(Command::new(BINARY).args(args))
}

/// Runs a shell command in the root of the checkout, with `cl-verify` on the path.
pub fn shell(script: &str) -> Ran {
    let folder = Path::new(BINARY).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    Ran::of(Command::new("sh").args(["-c", script]).env("PATH", path))
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[track_caller]
pub fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

/// The first of these programs that accepts `args`. With none, a test is skipped, unless
/// `scripts/test` runs it.
pub fn tool(names: &[&str], args: &[&str]) -> Option<Command> {
    let command = |name: &&str| {
        let mut command = Command::new(name);
        command.env("PYTHONPATH", checkout().join("target/python"));
        command
    };
    let works = |name: &&&str| command(name).args(args).output().is_ok_and(|o| o.status.success());
    let found = names.iter().find(works).map(command);
    if found.is_none() {
        let notice = format!("{names:?} {args:?} does not run here: scripts/tools installs it");
        assert!(std::env::var_os("CL_REQUIRE_TOOLS").is_none(), "{notice}");
        eprintln!("skipped, since {notice}");
    }
    found
}

/// A folder for one test's files.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        let path: PathBuf = self.0.path().join(name);
        path.into_os_string().into_string().unwrap()
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    /// A spec with `MARKUP` in its file name and in its doc comments. Its check is `stuck`.
    pub fn spec_with_markup(&self) -> String {
        let spec =
            format!("/// {MARKUP}{CHAINS}/// {MARKUP}\nrefute stuck: Chain() never deadlock;");
        self.file(&format!("{}.cl", MARKUP.replace('/', "")), spec)
    }
}
