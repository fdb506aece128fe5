//! Stand-ins for parts of Redox, for tests.
#![no_std]
#![no_main]

mk_runtime::program!(redox_standin::run);
