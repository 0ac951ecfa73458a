//! What to try when a link is open and nothing at all answers.

use super::{Config, Endpoint};
use crate::model::{Cable, Model};
use crate::protocol::Family;

impl Config {
    /// The likely causes, and what the command line offers besides.
    pub(crate) fn silence_hints(&self, model_is_known: bool) -> Vec<String> {
        let mut hints = self.causes(model_is_known);
        hints.push("On the command line, --wait 90 waits for a display that is starting.".into());
        hints
    }

    /// The likely causes, each with its cure. If the model is not known, detection has failed.
    pub(crate) fn silence_causes(&self, model_is_known: bool) -> Vec<String> {
        let mut hints = self.causes(model_is_known);
        if !model_is_known {
            hints.extend(self.rates_tried(None));
        }
        hints
    }

    /// What a detection that found nothing says of the baud rate. `only` is one that it was held to.
    pub(crate) fn rates_tried(&self, only: Option<u32>) -> Option<String> {
        let list = |rates: &[u32]| {
            let rates: Vec<String> = rates.iter().map(u32::to_string).collect();
            rates.join(", ")
        };
        Some(match (&self.endpoint, only) {
            (Endpoint::Serial(_), Some(baud)) => {
                format!("Only {baud} baud was tried. Check the rate in the display's menu.")
            }
            (Endpoint::Serial(_), None) => format!(
                "The baud rates tried are {} and, for low IDs, {}. \
                 Look up the rate in the display's menu, and scan at that rate.",
                list(&Self::COMMON_BAUDS),
                list(&Self::RARE_BAUDS)
            ),
            (Endpoint::Gateway(_), _) => {
                "Only the gateway's own baud rate can be tried. Set it to the displays', 8N1."
                    .into()
            }
            (Endpoint::Display(_) | Endpoint::Demo | Endpoint::Unset, _) => return None,
        })
    }

    fn causes(&self, model_is_known: bool) -> Vec<String> {
        let mut hints = vec![
            "Check that the displays have power. Some are silent in standby.".to_owned(),
            "A display that was just switched on may still be starting, for up to 90 s.".to_owned(),
        ];
        match &self.endpoint {
            Endpoint::Display(socket) => {
                hints.push(format!(
                    "Check that this is a display's own network port. \
                     A serial-to-Ethernet box needs gateway://{socket}."
                ));
                return hints;
            }
            Endpoint::Gateway(socket) => hints.push(format!(
                "Check that this is a serial-to-Ethernet box. \
                 A display's own network port needs tcp://{socket}."
            )),
            // Windows lets only one program open a port.
            Endpoint::Serial(path) if cfg!(unix) => hints.push(format!(
                "Another program may be reading {path} and taking the replies. \
                 Close any terminal or logger that has it open."
            )),
            Endpoint::Serial(_) | Endpoint::Demo | Endpoint::Unset => {}
        }
        hints.extend(self.serial_causes(model_is_known));
        hints
    }

    fn serial_causes(&self, model_is_known: bool) -> Vec<String> {
        let Model { name, baud, .. } = &*self.model;
        let cable = if model_is_known {
            self.model.cable
        } else {
            Cable::NotStated
        };
        let mut hints = vec![match cable {
            Cable::NullModem => format!("{name} needs a null-modem cable: pins 2-3, 3-2 and 5-5."),
            Cable::Straight => format!("{name} needs a straight cable: pins 2-2, 3-3 and 5-5."),
            Cable::NotStated => "Try both a straight cable (pins 2-2, 3-3, 5-5) \
                                 and a null-modem one (2-3, 3-2, 5-5)."
                .into(),
        }];
        if model_is_known {
            hints.push(format!(
                "Check the model and the baud rate: {name} usually runs at {baud}, 8N1."
            ));
        }
        if self.model.family == Family::Binary || !model_is_known {
            hints.push(
                "Turn Network off in the display's menu. \
                 With it on, a display may ignore its serial port."
                    .into(),
            );
        }
        hints
    }
}
