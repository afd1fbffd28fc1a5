/** Mesa's software driver, through which browsers on Linux can draw WebGL. */
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const libraries = String(spawnSync('/sbin/ldconfig', ['-p']).stdout);

export const hasMesa = ['libEGL_mesa.so', 'libGLESv2.so'].every((own) => libraries.includes(own));

export const MESA_ENV = {
  LIBGL_ALWAYS_SOFTWARE: '1',
  // Other tests keep the cores busy, and all compile the same shaders.
  LP_NUM_THREADS: '0',
  MESA_SHADER_CACHE_DIR: join(tmpdir(), 'stillpoint-mesa-cache'),
};
