// A camera that turns about its target, and the pointers and keys that move it.

/** @typedef {readonly [number, number, number]} Vector */

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
const plus = (a, b, share) => [a[0] + share * b[0], a[1] + share * b[1], a[2] + share * b[2]];
/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, b: Vector) => Vector} */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vector) => Vector} */
const unit = (a) => plus([0, 0, 0], a, 1 / (Math.hypot(...a) || 1));

const STEEPEST = Math.PI / 2 - 0.01;

export class Orbit {
    /** @param {Required<import("./rastra/index.js").View>} view */
    constructor({ position, target, up, fov }) {
        const away = plus(position, target, -1);
        this.up = Math.hypot(...up) > 0 ? unit(up) : /** @type {Vector} */ ([0, 1, 0]);
        this.target = target;
        this.fov = fov;
        this.distance = Math.hypot(...away);
        this.elevation = Math.asin(Math.max(-1, Math.min(1, dot(unit(away), this.up))));

        // Seen from straight above, any level direction will do.
        const level = plus(away, this.up, -dot(away, this.up));
        this.level = unit(Math.hypot(...level) > 1e-9 * this.distance ? level : cross(this.up, [0.6, 0.48, 0.64]));
        this.turn(0, 0);
    }

    get #backward() {
        return plus(plus([0, 0, 0], this.level, Math.cos(this.elevation)), this.up, Math.sin(this.elevation));
    }

    /**
     * In radians.
     * @param {number} across
     * @param {number} upward
     */
    turn(across, upward) {
        this.level = unit(
            plus(plus([0, 0, 0], this.level, Math.cos(across)), cross(this.up, this.level), Math.sin(across)),
        );
        this.elevation = Math.max(-STEEPEST, Math.min(STEEPEST, this.elevation + upward));
    }

    /**
     * In heights of the picture.
     * @param {number} right
     * @param {number} down
     */
    pan(right, down) {
        const height = 2 * this.distance * Math.tan((this.fov * Math.PI) / 360);
        const side = cross(this.up, this.level);
        this.target = plus(plus(this.target, side, -right * height), cross(this.#backward, side), down * height);
    }

    /** @param {number} factor */
    zoom(factor) {
        this.distance /= factor;
    }

    get view() {
        return {
            position: plus(this.target, this.#backward, this.distance),
            target: this.target,
            up: this.up,
            fov: this.fov,
        };
    }
}

/** @typedef {(change: (orbit: Orbit) => void) => void} Move */

/**
 * The middle of the pointers, and how far apart the first two are.
 * @param {PointerEvent[]} pointers
 */
function gripOf([first, second = first]) {
    const [x, y] = [(first.clientX + second.clientX) / 2, (first.clientY + second.clientY) / 2];
    return { x, y, spread: Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY) || 1 };
}

/**
 * @param {HTMLElement} surface
 * @param {Move} move
 */
function followPointers(surface, move) {
    /** @type {Map<number, PointerEvent>} */
    const held = new Map();
    surface.onpointerdown = (event) => {
        surface.setPointerCapture(event.pointerId);
        held.set(event.pointerId, event);
    };
    surface.onpointerup = surface.onpointercancel = (event) => held.delete(event.pointerId);
    surface.oncontextmenu = (event) => event.preventDefault();

    surface.onpointermove = (event) => {
        if (!held.has(event.pointerId)) return;
        const before = gripOf([...held.values()]);
        const after = gripOf([...held.set(event.pointerId, event).values()]);
        const right = (after.x - before.x) / surface.clientHeight;
        const down = (after.y - before.y) / surface.clientHeight;
        const pans = held.size > 1 || event.shiftKey || event.buttons > 1;
        move((orbit) => {
            if (pans) orbit.pan(right, down);
            else orbit.turn(-4 * right, 4 * down);
            orbit.zoom(after.spread / before.spread);
        });
    };
}

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 1.15, "=": 1.15, "-": 1 / 1.15 };

/**
 * @param {HTMLElement} surface
 * @param {Move} move
 */
export function steerWith(surface, move) {
    followPointers(surface, move);
    surface.onwheel = (event) => {
        event.preventDefault();
        move((orbit) => orbit.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015))));
    };
    surface.onkeydown = (event) => {
        const [right, down] = ARROWS[event.key] ?? [0, 0];
        if (event.ctrlKey || event.metaKey || event.altKey || !(right || down || ZOOMS[event.key])) return;
        event.preventDefault();
        move((orbit) => {
            if (event.shiftKey) orbit.pan(0.05 * right, 0.05 * down);
            else orbit.turn(-0.15 * right, 0.15 * down);
            orbit.zoom(ZOOMS[event.key] ?? 1);
        });
    };
}
