import type { Plugin } from 'vite';

export const manualPlugin: Plugin;
