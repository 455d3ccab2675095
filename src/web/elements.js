/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} Type
 */
export function element(id, Type) {
    const found = document.getElementById(id);
    if (!(found instanceof Type)) throw new Error(`the page has no ${Type.name} named ${id}`);
    return found;
}

/**
 * A name from a file is only ever shown as text.
 * @param {string} tag
 * @param {string} text
 */
export function withText(tag, text) {
    return Object.assign(document.createElement(tag), { textContent: text });
}

/**
 * It is hidden while the text is empty.
 * @param {HTMLElement} place
 * @param {string} text
 */
export function showText(place, text) {
    place.textContent = text;
    place.hidden = text === "";
}
