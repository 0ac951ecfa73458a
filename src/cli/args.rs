//! The commands and flags. Installers' scripts depend on this form: add to it, never change it.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::values::{baud, candelas, gap, milliseconds, seconds};
use crate::export::{Separator, Spelling};
use crate::link::{Config, Endpoint};
use crate::sim::Fault;
use crate::wall::{Gap, Size};

const AFTER_HELP: &str = "\
LINK is a serial port (COM3, /dev/ttyUSB0), tcp://host[:5000] for a display's own network port,
gateway://host:port for a serial-to-Ethernet box, or demo.
IDS is 3 or 1-4,9, and for writes also all.

Exit status: 0 all is well; 1 a display or a link failed; 2 bad arguments or a bad file, and nothing
was written to a display.";

const LINK: &str =
    "A serial port (COM3, /dev/ttyUSB0), tcp://host[:5000], gateway://host:port or demo";

/// Headings of the help. Set on a whole group of flags, clap would carry one on to those after it.
const LINE: &str = "Line";
const OUTPUT: &str = "Output";

/// Set up and control SICP video walls from scripts.
#[derive(Parser)]
#[command(name = "wallwright-cli", version, after_help = AFTER_HELP)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// List this computer's serial ports
    Ports {
        /// Print one JSON array
        #[arg(long)]
        json: bool,
    },
    /// List the settings, values, keys and actions of a model
    Settings {
        /// multivision, model-a, sirius, panoramic, or one of your own
        #[arg(long, value_name = "M")]
        model: String,
    },
    /// Find the displays on a link, with reads only
    Scan {
        #[arg(long, value_name = "LINK", value_parser = Endpoint::typed, help = LINK)]
        via: Endpoint,
        /// Without it, the model and the baud rate are detected
        #[arg(long, value_name = "M")]
        model: Option<String>,
        /// Wait out every ID: about a minute, and no slow display is missed
        #[arg(long)]
        thorough: bool,
        #[command(flatten)]
        line: LinkFlags,
    },
    /// Read settings
    Get {
        #[command(flatten)]
        target: Addressees,
        /// Without any, all that can be read
        #[arg(value_name = "SETTING")]
        settings: Vec<String>,
    },
    /// Write a setting, and read it back
    Set {
        #[command(flatten)]
        target: Addressees,
        /// A name from `settings`
        setting: String,
        /// In people's units, as in on, 70, 60.5 °C, 6500K or 07:05. The clock also takes now
        #[arg(allow_negative_numbers = true, required = true, num_args = 1..=2)]
        value: Vec<String>,
        /// Write a shutdown temperature even if it turns the display off
        #[arg(long)]
        yes: bool,
    },
    /// Press keys of the remote control, each once
    Key {
        #[command(flatten)]
        target: Addressees,
        /// Names from `settings`
        #[arg(value_name = "KEY", required = true)]
        keys: Vec<String>,
    },
    /// Run an action, such as auto-adjust
    Action {
        #[command(flatten)]
        target: Addressees,
        /// A name from `settings`
        action: String,
        /// Agree to a factory reset
        #[arg(long)]
        yes: bool,
    },
    /// Show or change the ID of the only display on the cable
    SetId {
        #[command(flatten)]
        chain: Chain,
        /// The ID to give it. The cable is scanned first, and must have one display only
        new_id: Option<String>,
        /// Agree to change the ID
        #[arg(long)]
        yes: bool,
    },
    /// Find a display's model, baud rate and answer time, and which reads it answers
    Test(Test),
    /// Make a project file. No link is opened
    New(New),
    /// Print the commands that a layout takes. Nothing is sent
    Plan {
        #[command(flatten)]
        source: Source,
        /// Print control strings, with each link's settings and prefix
        #[arg(long, value_enum, ignore_case = true)]
        format: Option<Spelling>,
        /// Print the control sheet: the links, power, inputs, layouts and scenes, with the replies
        #[arg(long, conflicts_with = "layout")]
        all: bool,
    },
    /// Send a layout to the displays, and read it back
    Apply {
        #[command(flatten)]
        source: Source,
        /// Do not read the values back
        #[arg(long)]
        no_verify: bool,
        #[command(flatten)]
        line: LinkFlags,
    },
    /// Recall a scene or a layout, and read it back
    Recall {
        #[command(flatten)]
        walls: Walls,
        /// The scene or the layout, in any letter case
        name: String,
        #[command(flatten)]
        line: LinkFlags,
    },
    /// Dim a wall and keep its balance, and read it back
    Level {
        #[command(flatten)]
        walls: Walls,
        /// From 0 to 100
        #[arg(value_parser = percent)]
        percent: u8,
        #[command(flatten)]
        line: LinkFlags,
    },
    /// Say whether the displays answer, are on and hold a layout of the file, with reads only
    ///
    /// Without --layout, it compares with the layout that fits best.
    Check {
        #[command(flatten)]
        source: Source,
        /// Compare with this scene
        #[arg(long, value_name = "NAME", conflicts_with = "layout")]
        scene: Option<String>,
        /// Compare with what the schedule and the orders so far ask for now
        #[arg(long, conflicts_with_all = ["layout", "scene"])]
        now: bool,
        #[command(flatten)]
        line: LinkFlags,
    },
    /// List the events of the schedule that are to come. No link is opened
    Agenda(super::agenda::Agenda),
    /// Read every display's settings into the project file
    Backup {
        #[command(flatten)]
        walls: Walls,
        #[command(flatten)]
        line: LinkFlags,
    },
    /// Write the saved settings and the layout back to displays
    Restore(Restore),
    /// Make the panels equally bright and equally white, with a meter, and store that in the file
    Match(Match),
    /// Write a handover report
    Report {
        #[command(flatten)]
        walls: Walls,
        /// The file to write; its ending picks the format
        #[arg(long, value_name = "REPORT.html|REPORT.csv")]
        out: PathBuf,
        /// Open no link, and check nothing
        #[arg(long)]
        offline: bool,
        /// What stands between the cells of a CSV
        #[arg(long, value_enum, ignore_case = true, default_value = "comma")]
        separator: Separator,
        #[command(flatten)]
        line: LinkFlags,
    },
    /// Stay in charge of a project: follow its schedule, watch its walls and send its alerts
    ///
    /// It logs one line for each event, and runs until it is stopped. The window and the other
    /// commands borrow the line from it.
    Run(Run),
    /// Say which phones and programs may use the project over the network
    Access(super::access::Access),
    /// List the orders, the incidents, and the times when nobody watched
    History(super::history::Options),
    /// Say where word of an incident goes: to webhooks, or by mail
    Alerts(super::alerts::Options),
    /// Play a chain of displays. The first line printed is the LINK to use
    #[command(after_help = Fault::HELP)]
    Simulate(Simulate),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// The flags of every command that opens a link.
#[derive(Args, Clone, Copy)]
pub(super) struct LinkFlags {
    /// Baud rate, in place of the model's or the project's
    #[arg(long, value_name = "N", value_parser = baud, help_heading = LINE)]
    pub(super) baud: Option<u32>,
    /// How long a display may take to answer [default: the project's, or 500]
    #[arg(long, value_name = "MS", value_parser = milliseconds(Config::TIMEOUTS_MS), help_heading = LINE)]
    pub(super) timeout_ms: Option<u64>,
    /// The least pause between a reply and the next command [default: the project's, or 0]
    #[arg(long, value_name = "MS", value_parser = milliseconds(Config::PAUSES_MS), help_heading = LINE)]
    pub(super) pause_ms: Option<u64>,
    /// How long to wait for a silent display, or a peer that refuses, in case it is starting
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds, help_heading = LINE)]
    pub(super) wait: Duration,
    /// Print the results as one JSON array
    #[arg(long, help_heading = OUTPUT)]
    pub(super) json: bool,
    /// Show the traffic on standard error
    #[arg(short, long, help_heading = OUTPUT)]
    pub(super) verbose: bool,
}

#[derive(Args)]
pub(super) struct Chain {
    #[arg(long, value_name = "LINK", value_parser = Endpoint::typed, help = LINK)]
    pub(super) via: Endpoint,
    /// multivision, model-a, sirius, panoramic, or one of your own
    #[arg(long, value_name = "M")]
    pub(super) model: String,
    #[command(flatten)]
    pub(super) line: LinkFlags,
}

#[derive(Args)]
pub(super) struct Addressees {
    /// 3 or 1-4,9; for writes also all
    #[arg(long, value_name = "IDS")]
    pub(super) id: String,
    #[command(flatten)]
    pub(super) chain: Chain,
}

#[derive(Args)]
pub(super) struct Walls {
    /// The project file
    pub(super) file: PathBuf,
    /// Only this wall of the project, in place of every wall
    #[arg(long, value_name = "NAME")]
    pub(super) wall: Option<String>,
}

#[derive(Args)]
pub(super) struct Source {
    #[command(flatten)]
    pub(super) walls: Walls,
    /// A layout of the project, in place of the one in use
    #[arg(long, value_name = "NAME")]
    pub(super) layout: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum FillArg {
    Rows,
    Columns,
    Snake,
}

#[derive(Args)]
pub(super) struct New {
    /// The file to make. It must not exist
    pub(super) file: PathBuf,
    /// A port, `tcp://host`, `gateway://host:port` or demo. Several share the displays in equal runs, each from ID 1
    #[arg(long, value_name = "LINK", value_parser = Endpoint::typed, required = true, num_args = 1..)]
    pub(super) via: Vec<Endpoint>,
    /// multivision, model-a, sirius, panoramic, or one of your own
    #[arg(long, value_name = "M")]
    pub(super) model: String,
    /// As in 3x2
    #[arg(long, value_name = "COLUMNSxROWS")]
    pub(super) size: Size,
    /// The order of the IDs, from the top left
    #[arg(long, value_enum, ignore_case = true, default_value = "rows")]
    pub(super) fill: FillArg,
    /// The gap between panels, in the display's own unit
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = gap)]
    pub(super) gap: Gap,
    /// The project's name
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    pub(super) name: String,
    /// The wall's name
    #[arg(
        long,
        value_name = "NAME",
        default_value = "",
        hide_default_value = true
    )]
    pub(super) wall: String,
}

#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag of its own")]
pub(super) struct Restore {
    #[command(flatten)]
    pub(super) source: Source,
    /// Only the displays of this link, by its name or as in --via
    #[arg(long, value_name = "LINK")]
    pub(super) link: Option<String>,
    /// Only these displays
    #[arg(long, value_name = "IDS")]
    pub(super) id: Option<String>,
    /// Use the backup before the latest
    #[arg(long)]
    pub(super) previous: bool,
    /// Give the level and the layout that the wall shows now, in place of the file's
    #[arg(long, conflicts_with = "dry_run")]
    pub(super) now: bool,
    /// Print what would be sent, and send nothing
    #[arg(long, conflicts_with = "json")]
    pub(super) dry_run: bool,
    /// Write a shutdown temperature even if it turns the display off
    #[arg(long)]
    pub(super) yes: bool,
    #[command(flatten)]
    pub(super) line: LinkFlags,
}

#[derive(Args)]
pub(super) struct Match {
    #[command(flatten)]
    pub(super) walls: Walls,
    /// A program that prints one reading and exits, as in "spotread -e -x -N -O"
    #[arg(long, value_name = "COMMAND")]
    pub(super) meter: String,
    /// The input in use, on a model that keeps its trims for each
    #[arg(long, value_name = "NAME")]
    pub(super) input: Option<String>,
    /// Only these displays. One alone is matched to its neighbours
    #[arg(long, value_name = "IDS")]
    pub(super) id: Option<String>,
    /// Only the displays of this link, by its name or as in --via
    #[arg(long, value_name = "LINK")]
    pub(super) link: Option<String>,
    /// The light to aim for, in cd/m² [default: the most that all can give]
    #[arg(long, value_name = "CANDELAS", value_parser = candelas)]
    pub(super) target: Option<f64>,
    /// Only read the light, at the present level. Nothing is trimmed or stored
    #[arg(long, conflicts_with_all = ["target", "from"])]
    pub(super) measure: bool,
    /// The value to start from, for a trim that cannot be read. The old one cannot be put back
    #[arg(long, value_name = "N")]
    pub(super) from: Option<f64>,
    #[command(flatten)]
    pub(super) line: LinkFlags,
}

#[derive(Args)]
pub(super) struct Test {
    #[arg(long, value_name = "LINK", value_parser = Endpoint::typed, help = LINK)]
    pub(super) via: Endpoint,
    /// The model to try first. Without it, the model and the baud rate are detected
    #[arg(long, value_name = "M")]
    pub(super) model: Option<String>,
    /// The display to test [default: the first that answers]
    #[arg(long, value_name = "ID")]
    pub(super) id: Option<String>,
    /// Also write harmless values, and put the old ones back
    #[arg(long)]
    pub(super) write: bool,
    /// Save the findings and the traffic as a text file, for a bug report
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    #[command(flatten)]
    pub(super) line: LinkFlags,
}

#[derive(Args)]
pub(super) struct Run {
    /// The project file
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) network: super::listen::ListenFlags,
}

#[derive(Args)]
pub(super) struct Simulate {
    /// multivision, model-a, sirius, panoramic, or one of your own
    #[arg(long, value_name = "M")]
    pub(super) model: String,
    /// The IDs of the displays, as in 1-6
    #[arg(long, value_name = "IDS")]
    pub(super) id: String,
    /// tcp://host:port or gateway://host:port. Port 0 takes any free port
    #[arg(
        long,
        value_name = "LINK",
        value_parser = Endpoint::typed,
        required_unless_present = "pty",
        conflicts_with = "pty"
    )]
    pub(super) listen: Option<Endpoint>,
    /// Make a pseudo-terminal (not on Windows)
    #[arg(long)]
    pub(super) pty: bool,
    /// The rate that the chain is paced at. With it, a pseudo-terminal is deaf at any other
    #[arg(long, value_name = "N", value_parser = baud)]
    pub(super) baud: Option<u32>,
    /// How long a display takes to answer
    #[arg(long, value_name = "MS", default_value_t = 5, value_parser = milliseconds(0..=60_000))]
    pub(super) delay_ms: u64,
    /// Add a second display with each of these IDs
    #[arg(long, value_name = "IDS")]
    pub(super) twin: Option<String>,
    /// Play a fault; see below. It may be given several times
    #[arg(long, value_name = "NAME[=MS][@WHERE]")]
    pub(super) fault: Vec<Fault>,
    /// Keep each display's light in this file, as lines of ID Y x y, for a stand-in meter to read
    #[arg(long, value_name = "FILE")]
    pub(super) light: Option<PathBuf>,
    /// Seeds the faults that strike by chance, and how the panels differ
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,
}

fn percent(typed: &str) -> Result<u8, String> {
    let number = typed.trim().trim_end_matches('%').parse().ok();
    number
        .filter(|it| *it <= 100)
        .ok_or_else(|| "give a whole number from 0 to 100".into())
}
