/** What a handle does, as a path in a box from -8 to 8. */
export const MOVE = 'M-6 0H6M0-6V6M-4-2l-2 2 2 2M4-2l2 2-2 2M-2-4l2-2 2 2M-2 4l2 2 2-2';
export const LIFT = 'M0-6V6M-3-3l3-3 3 3M-3 3l3 3 3-3';
export const TURN = 'M5 0a5 5 0 1 1-2-4M3.500-7v3.500H0';
