// Installs the programs that tests drive or check against, as far as they are missing.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from './find-program.js';
import { ORACLE_FOLDER } from './oracle-folder.js';

const DEBIAN_PACKAGES = [
  ...['chromium', 'firefox-esr', 'webkit2gtk-driver'],
  // These are for test/support/browsers/webkit-window.py.
  ...['python3-gi', 'gir1.2-webkit2-4.1'],
  // Firefox and WebKit need a screen, and draw WebGL through Mesa.
  ...['xvfb', 'libgl1', 'libgl1-mesa-dri', 'libegl1', 'libgles2', 'fonts-dejavu-core'],
  ...['cloudcompare', 'parallel', 'poppler-utils'],
];

const CONDA_PACKAGES = ['pdal', 'laspy', 'lazrs-python', 'pyproj', 'gdal', 'ezdxf'];

function run(program, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  execFileSync(program, args, { stdio: 'inherit', env });
}

function hasDebianPackage(name) {
  const { stdout } = spawnSync('dpkg-query', ['-W', '-f=${db:Status-Status}', name]);
  return String(stdout).startsWith('installed');
}

/** Returns what the user must do instead, if it cannot install them. */
function installDebianPackages() {
  const missing = DEBIAN_PACKAGES.filter((name) => !hasDebianPackage(name));
  if (missing.length === 0) return undefined;
  const install = ['apt-get', 'install', '-y', '--no-install-recommends', ...missing];
  if (!existsSync('/etc/debian_version')) {
    return `Install this system's equivalents of these Debian packages: ${missing.join(' ')}`;
  }
  if (process.getuid() !== 0) return `Run this as root: ${install.join(' ')}`;
  run('apt-get', 'update');
  run(...install);
  return undefined;
}

/** Returns what the user must do instead, if it cannot install them. */
function installCondaPackages() {
  const records = join(ORACLE_FOLDER, 'conda-meta');
  // A record is named NAME-VERSION-BUILD.json.
  const installed = existsSync(records)
    ? readdirSync(records).map((record) => record.replace(/(-[^-]+){2}$/, ''))
    : undefined;
  const missing = CONDA_PACKAGES.filter((name) => !installed?.includes(name));
  if (missing.length === 0) return undefined;
  if (!findProgram('micromamba')) {
    return `Put micromamba on PATH, and run this again to get ${missing.join(', ')} from conda-forge.`;
  }
  const channel = ['--override-channels', '-c', 'conda-forge'];
  const action = installed ? 'install' : 'create';
  run('micromamba', action, '-y', '-q', '-p', ORACLE_FOLDER, ...channel, ...CONDA_PACKAGES);
  return undefined;
}

/** What cannot be installed is an error in CI. Elsewhere, the tests that need it skip. */
export function installTestPrograms() {
  const advice = [installDebianPackages(), installCondaPackages()].filter(Boolean);
  if (advice.length === 0) return;
  console.error(['Some programs that the tests need are missing.', ...advice].join('\n  '));
  if (process.env.CI) process.exit(1);
}
