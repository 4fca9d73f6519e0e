//! Plays rounds until one has a wrong verdict, or the time is up.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::findings::StressReport;
use super::judge::Judge;
use super::round::{Round, Size};
use crate::basex::{BaseX, Limits};
use crate::inference::Engine;
use crate::source::Result;
use crate::workbench::Rules;

/// Tests rules for soundness: random pairs over random schemas are run in BaseX, and none whose
/// result changes may be called independent.
///
/// ```no_run
/// use xindep::{Rules, Stress};
///
/// let report = Stress::new().with_rules(Rules::read("my-rules")?).run(|_| {})?;
/// for wrong in &report.refutations {
///     println!("{} changes {} on {}", wrong.second, wrong.first, wrong.witness.document);
/// }
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone)]
pub struct Stress {
    engine: Option<Arc<dyn Engine>>,
    seed: u64,
    time_limit: Duration,
    rounds: u64,
    keeps_going: bool,
    basex: Option<PathBuf>,
}

impl Default for Stress {
    fn default() -> Self {
        Self::new()
    }
}

impl Stress {
    /// The limit that holds unless [`Self::with_time_limit`] sets another.
    pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(180);

    /// A test of the built-in rules, from the seed 1.
    pub fn new() -> Self {
        Self {
            engine: None,
            seed: 1,
            time_limit: Self::DEFAULT_TIME_LIMIT,
            rounds: u64::MAX,
            keeps_going: false,
            basex: None,
        }
    }

    /// Tests these rules.
    pub fn with_rules(self, rules: Rules) -> Self {
        self.with_engine(Arc::new(rules))
    }

    /// Tests rules that are compiled.
    pub fn with_engine(self, engine: Arc<dyn Engine>) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// Starts from this seed. Each further round takes the next, and a seed always makes the same round.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts no round after this time. Ending the last one, and shrinking what it has found, takes
    /// a little longer.
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Plays at most so many rounds, and at least one.
    pub fn with_rounds(self, rounds: u64) -> Self {
        Self { rounds, ..self }
    }

    /// Goes on after a round that has a wrong verdict.
    pub fn keep_going(self) -> Self {
        Self { keeps_going: true, ..self }
    }

    /// Runs this command in the place of the `basex` on `PATH`.
    pub fn with_basex(self, command: impl Into<PathBuf>) -> Self {
        Self { basex: Some(command.into()), ..self }
    }

    /// Runs the test, and shows `progress` the report so far after each round.
    pub fn run(&self, mut progress: impl FnMut(&StressReport)) -> Result<StressReport> {
        self.play(&mut progress)
    }

    fn play(&self, progress: &mut dyn FnMut(&StressReport)) -> Result<StressReport> {
        let started = Instant::now();
        let mut basex = BaseX::start(self.basex.as_deref(), Limits::default())?;
        let mut report = StressReport::default();
        loop {
            let round = Round::play(self.seed.wrapping_add(report.rounds), Size::FULL, &mut basex)?;
            Judge::new(&round, self.engine.clone()).record(&mut report, &mut basex)?;
            progress(&report);
            let is_refuted = !report.refutations.is_empty() && !self.keeps_going;
            if is_refuted || report.rounds >= self.rounds || started.elapsed() >= self.time_limit {
                return Ok(report);
            }
        }
    }
}
