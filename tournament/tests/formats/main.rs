//! Every format, driven by made-up results.

mod driver;
mod every_format;
mod knockout;
mod leagues;
mod qualifier;
mod round_robin;
mod sections;
mod tables;
