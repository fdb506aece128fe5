//! Joins the console to Redox's getty, logd and init.
#![no_std]
#![no_main]

mk_runtime::program!(viscons_session::run);
