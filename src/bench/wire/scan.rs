//! How long it takes to find the displays of a half-duplex chain.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Row, WireError, chain, serve, setup, start};
use crate::bus::{Handle, Worker};
use crate::jobs;
use crate::link::Config;
use crate::model::{Catalog, Model};
use crate::protocol::{SetId, parse_ids};

/// A chain to find, whose displays answer in 10 ms but for the `slow` ones, which take 200 ms.
struct Search {
    model: &'static str,
    ids: &'static str,
    slow: Option<&'static str>,
    /// The chain's baud rate, if that and its model are to be detected.
    detect: Option<u32>,
    most_seconds: u8,
}

impl Search {
    fn run(&self) -> Result<Row, WireError> {
        let mut chain = chain(self.model, self.ids)?;
        chain.delay = Duration::from_millis(10);
        chain.baud = self.detect.unwrap_or(chain.baud);
        if let Some(slow) = self.slow {
            chain.inflict(
                format!("slow=190@{slow}")
                    .parse::<crate::sim::Fault>()
                    .map_err(setup)?,
            );
        }
        let mut config = serve(chain)?;
        let detects = self.detect.is_some();
        let models: Vec<Arc<Model>> = Catalog::load(None).models;
        if detects {
            config = Config::new(config.endpoint, models[0].clone());
        }
        let worker = Worker::start(config, None, Duration::ZERO, None, |_| ());
        let began = Instant::now();
        let search = async move |bus: Handle| {
            if detects {
                let _ =
                    jobs::detect(&bus, &models, None, jobs::Depth::Usual, &|| (), &|_| ()).await;
            }
            let survey = jobs::scan_to(&bus, jobs::Depth::Usual, &|| (), &|_| ()).await;
            (survey.found, bus.model())
        };
        let (found, model) = start(&worker, search)
            .recv()
            .map_err(|_| WireError::Stopped)?;
        let seconds = began.elapsed().as_secs_f64();
        let is_right = model.name == self.model
            && found
                .into_iter()
                .eq(parse_ids(self.ids, SetId::LAST).map_err(setup)?);
        let Self {
            model,
            ids,
            most_seconds,
            ..
        } = self;
        let work = match (self.detect, self.slow) {
            (Some(baud), _) => format!("Detect and scan {model} {ids} at {baud} baud"),
            (None, Some(slow)) => format!("Scan {model} {ids}, with {slow} at 200 ms"),
            (None, None) => format!("Scan {model} {ids}"),
        };
        Ok(Row::new(
            work,
            format!(
                "{seconds:.1} s{}",
                if is_right {
                    ""
                } else {
                    ", with the wrong result"
                }
            ),
            format!("at most {most_seconds} s"),
            is_right && seconds <= f64::from(*most_seconds),
        ))
    }
}

/// Side by side, each on its own line: they spend their time waiting.
pub(super) fn scans() -> Result<Vec<Row>, WireError> {
    let quick = |model, ids| Search {
        model,
        ids,
        slow: None,
        detect: None,
        most_seconds: 10,
    };
    let slow = |model, ids| Search {
        slow: Some(ids),
        most_seconds: 40,
        ..quick(model, ids)
    };
    let scattered = |model| Search {
        most_seconds: 15,
        ..quick(model, "2,5-9,40,99")
    };
    let unknown = |model, baud| Search {
        detect: Some(baud),
        most_seconds: 25,
        ..quick(model, "1-9")
    };
    let searches = [
        quick("multivision", "1-99"),
        quick("multivision", "1-9"),
        quick("multivision", "40-48"),
        quick("sirius", "1-100"),
        quick("sirius", "1-9"),
        quick("sirius", "40-48"),
        scattered("multivision"),
        scattered("sirius"),
        slow("multivision", "1-99"),
        slow("multivision", "1-9"),
        slow("multivision", "40-48"),
        slow("sirius", "1-100"),
        slow("sirius", "1-9"),
        slow("sirius", "40-48"),
        unknown("multivision", 19_200),
        unknown("multivision", 9600),
        unknown("model-a", 9600),
        unknown("sirius", 9600),
        unknown("panoramic", 19_200),
    ];
    std::thread::scope(|scope| {
        let threads: Vec<_> = searches
            .iter()
            .map(|search| scope.spawn(|| search.run()))
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().map_err(|_| WireError::Stopped)?)
            .collect()
    })
}
