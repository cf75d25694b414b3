/**
 * A `log4j2.properties` with the console as its only appender: a distribution's own has nine files, which take long
 * to set up. The `Warning` headers of responses do not depend on it.
 */
export const LOG_SETTINGS = `status = error
appender.console.type = Console
appender.console.name = console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = [%d{ABSOLUTE}][%-5p][%c{1}] %m%n
rootLogger.level = info
rootLogger.appenderRef.console.ref = console
`;
