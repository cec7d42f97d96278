//! The names under which a simulation shows the ports of a design.

/// A port of the hardware that is a signal.
#[derive(Clone, Debug)]
pub struct PortName {
    /// As in Verilog.
    pub port: String,
    /// The user's name for it.
    pub signal: String,
}
