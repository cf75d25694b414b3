// Mocha loads this first. No test may reach a vendor's download site: those that need one start a stand-in.
process.env.DOCS_TEST_MIRROR = "none";
