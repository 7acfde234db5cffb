/** Stands in for VS Code's logging addon, which has to be compiled. Without one, every output channel stays empty. */
const { appendFileSync, mkdirSync } = require('node:fs');
const { dirname } = require('node:path');

const LEVELS = {
  trace: 'trace',
  debug: 'debug',
  info: 'info',
  warn: 'warning',
  error: 'error',
  critical: 'critical',
};

async function createLogger(_name, path) {
  mkdirSync(dirname(path), { recursive: true });
  let isBare = false;
  const logger = {
    setLevel() {},
    setPattern() {},
    flush() {},
    drop() {},
    clearFormatters() {
      isBare = true;
    },
  };
  for (const [method, level] of Object.entries(LEVELS)) {
    logger[method] = (text) => {
      const time = new Date().toISOString().replace('T', ' ').replace('Z', '');
      appendFileSync(path, isBare ? text : `${time} [${level}] ${text}\n`);
    };
  }
  return logger;
}

exports.setFlushOn = () => {};
exports.createAsyncRotatingLogger = createLogger;
exports.createRotatingLogger = createLogger;
