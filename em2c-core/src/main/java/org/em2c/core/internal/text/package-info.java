/**
 * Text in and out: files in any encoding, files written whole, and the spelling of numbers, hashes and unknown names.
 */
@NullMarked
package org.em2c.core.internal.text;

import org.jspecify.annotations.NullMarked;
