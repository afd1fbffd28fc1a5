import type { PageFeature } from '../../page.ts';

const START = 'manual/guides/start.html';
const MANUAL = 'manual/index.html';

export default {
  order: 95,

  commands: () => [
    {
      label: 'Help',
      about: 'Open the manual, with guides for each job',
      enabled: true,
      run: () => void open(MANUAL, '_blank', 'noopener'),
    },
  ],

  Welcome: () => (
    <p>
      New here? Take the{' '}
      <a href={START} target="_blank">
        five-minute start
      </a>
      , or search the{' '}
      <a href={MANUAL} target="_blank">
        manual
      </a>
      .
    </p>
  ),
} satisfies PageFeature;
