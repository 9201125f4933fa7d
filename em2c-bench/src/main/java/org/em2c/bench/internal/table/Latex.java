package org.em2c.bench.internal.table;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Spells any text in ASCII that pdfLaTeX sets without further packages. */
final class Latex {
    private static final Map<Integer, String> TEXT = table("""
            \\ \\textbackslash{}  ~ \\textasciitilde{}  ^ \\textasciicircum{}  < \\textless{}  > \\textgreater{}
            | \\textbar{}  & \\&  % \\%  $ \\$  # \\#  _ \\_  { \\{  } \\}  [ {[}  ] {]}  * {*}  ` {`}  " \\texttt{"}
            ß \\ss{}  æ \\ae{}  Æ \\AE{}  œ \\oe{}  Œ \\OE{}  ø \\o{}  Ø \\O{}  ł \\l{}  Ł \\L{}  ı \\i{}
            – --  — ---  ‐ -  ‘ {`}  ’ '  “ {``}  ” ''  § \\S{}  ¶ \\P{}  † \\dag{}  ‡ \\ddag{}  £ \\pounds{}
            © \\copyright{}  ⁄ /  ¡ !`  ¿ ?`  € \\texteuro{}
            """);

    private static final Map<Integer, String> MATH = table("""
            α \\alpha  β \\beta  γ \\gamma  δ \\delta  ε \\varepsilon  ϵ \\epsilon  ζ \\zeta  η \\eta  θ \\theta
            ϑ \\vartheta  ι \\iota  κ \\kappa  λ \\lambda  μ \\mu  ν \\nu  ξ \\xi  ο o  π \\pi  ρ \\rho  σ \\sigma
            ς \\varsigma  τ \\tau  υ \\upsilon  φ \\varphi  ϕ \\phi  χ \\chi  ψ \\psi  ω \\omega
            Α A  Β B  Γ \\Gamma  Δ \\Delta  Ε E  Ζ Z  Η H  Θ \\Theta  Ι I  Κ K  Λ \\Lambda  Μ M  Ν N  Ξ \\Xi  Ο O
            Π \\Pi  Ρ P  Σ \\Sigma  Τ T  Υ \\Upsilon  Φ \\Phi  Χ X  Ψ \\Psi  Ω \\Omega
            ± \\pm  ∓ \\mp  × \\times  ÷ \\div  · \\cdot  ⋅ \\cdot  • \\bullet  − -  ≤ \\leq  ≥ \\geq  ≠ \\neq
            ≈ \\approx  ∼ \\sim  ≡ \\equiv  ∝ \\propto  ≪ \\ll  ≫ \\gg  ∞ \\infty  √ \\surd  ∂ \\partial  ∇ \\nabla
            ∆ \\Delta  ∑ \\Sigma  ∏ \\Pi  ∫ \\int  ∈ \\in  ∘ \\circ  ⊗ \\otimes  ⊕ \\oplus  ‖ \\|  ℓ \\ell  ′ '
            ° ^\\circ  ¬ \\neg  → \\rightarrow  ← \\leftarrow  ↔ \\leftrightarrow  ↑ \\uparrow  ↓ \\downarrow
            ⇒ \\Rightarrow  ⟨ \\langle  ⟩ \\rangle  ★ \\star  ⋆ \\star
            """);

    /** Combining marks, with the accents that set them in text and in formulas. */
    private static final Map<Integer, Accent> ACCENTS = Map.ofEntries(
            Map.entry(0x300, new Accent("`", "grave")),
            Map.entry(0x301, new Accent("'", "acute")),
            Map.entry(0x302, new Accent("^", "hat")),
            Map.entry(0x303, new Accent("~", "tilde")),
            Map.entry(0x304, new Accent("=", "bar")),
            Map.entry(0x306, new Accent("u", "breve")),
            Map.entry(0x307, new Accent(".", "dot")),
            Map.entry(0x308, new Accent("\"", "ddot")),
            Map.entry(0x30a, new Accent("r", "mathring")),
            Map.entry(0x30b, new Accent("H", "acute")),
            Map.entry(0x30c, new Accent("v", "check")),
            Map.entry(0x323, new Accent("d", "underline")),
            Map.entry(0x327, new Accent("c", "underline")));

    private static final String SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵀ";
    private static final Pattern MARKED = Pattern.compile("(?s)(.)(\\p{M}*)");

    private record Accent(String text, String math) {}

    private Latex() {}

    /** A character that LaTeX's own fonts lack is shown by its code, as [U+4E2D]. */
    static String escape(String text) {
        return MARKED.matcher(text)
                .results()
                .map(match -> marked(match.group()))
                .collect(joining());
    }

    /** Spells one character with its combining marks. */
    private static String marked(String text) {
        int whole = text.codePointAt(0);
        if (text.length() == Character.charCount(whole) && MATH.containsKey(whole)) return plain(whole);
        int[] parts =
                Normalizer.normalize(text, Normalizer.Form.NFD).codePoints().toArray();
        String math = MATH.get(parts[0]);
        boolean takesAccents = math != null || (parts[0] < 128 && Character.isLetter(parts[0]));
        if (parts.length == 1) return plain(parts[0]);
        if (!takesAccents || !Arrays.stream(parts).skip(1).allMatch(ACCENTS::containsKey))
            return text.codePoints().mapToObj(c -> c < 128 ? plain(c) : code(c)).collect(joining());
        String spelled = math == null ? Character.toString(parts[0]) : math;
        for (int mark = 1; mark < parts.length; mark++) {
            Accent accent = requireNonNull(ACCENTS.get(parts[mark]));
            spelled = "\\" + (math == null ? accent.text : accent.math) + "{" + spelled + "}";
        }
        return math == null ? spelled : "$" + spelled + "$";
    }

    private static String plain(int character) {
        if (TEXT.containsKey(character)) return requireNonNull(TEXT.get(character));
        if (MATH.containsKey(character)) return "$" + MATH.get(character) + "$";
        String text = Character.toString(character);
        if (character < 128) return text;
        String simpler = Normalizer.normalize(text, Normalizer.Form.NFKC);
        if (simpler.equals(text)) return code(character);
        if (SUPERSCRIPTS.contains(text)) return "\\textsuperscript{" + escape(simpler) + "}";
        boolean subscript = character >= '₀' && character <= 'ₜ';
        return subscript ? "\\textsubscript{" + escape(simpler) + "}" : escape(simpler);
    }

    private static String code(int character) {
        return String.format(Locale.ROOT, "{[}U+%04X{]}", character);
    }

    /** Reads pairs of a character and its spelling. */
    private static Map<Integer, String> table(String pairs) {
        String[] words = pairs.strip().split("\\s+", -1);
        return IntStream.range(0, words.length / 2)
                .boxed()
                .collect(Collectors.toUnmodifiableMap(
                        pair -> words[2 * pair].codePointAt(0), pair -> words[2 * pair + 1]));
    }
}
