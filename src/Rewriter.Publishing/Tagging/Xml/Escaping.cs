using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Rewriter.Publishing.Tagging.Xml;

/// <summary>Where text stands, which decides what must be escaped in it.</summary>
internal enum TextPlace
{
    Content,
    Attribute,
    CData,
}

/// <summary>Writes text so that a parser gives it back, with U+FFFD for each character that XML 1.0 forbids.</summary>
internal static class Escaping
{
    // U+FFFE and U+FFFF begin with this byte.
    private const byte NonCharacterLead = 0xEF;

    // CDATA escapes nothing, but must be left for a carriage return and for its own end mark.
    private static readonly SearchValues<byte>[] Special = [Stops("<>&\r"u8), Stops("<>&\r\n\t\""u8), Stops(">\r"u8)];

    private static ReadOnlySpan<byte> Replacement => "\uFFFD"u8;

    /// <summary>Gives how many characters it replaced. The text must be valid UTF-8.</summary>
    public static int Write(XmlBuffer buffer, ReadOnlySpan<byte> text, TextPlace place)
    {
        var replaced = 0;
        for (int plain; (plain = text.IndexOfAny(Special[(int)place])) >= 0;)
        {
            buffer.Write(text[..plain]);
            var isNonCharacter = text[plain..] is [NonCharacterLead, 0xBF, 0xBE or 0xBF, ..];
            var isForbidden = isNonCharacter || IsForbidden(text[plain]);
            buffer.Write(
                isForbidden
                    ? Replacement
                    : (text[plain], place) switch
                    {
                        ((byte)'>', TextPlace.CData) => text[..plain].EndsWith("]]"u8) ? "]]><![CDATA[>"u8 : ">"u8,
                        ((byte)'\r', TextPlace.CData) => "]]>&#13;<![CDATA["u8,
                        ((byte)'<', _) => "&lt;"u8,
                        ((byte)'>', _) => "&gt;"u8,
                        ((byte)'&', _) => "&amp;"u8,
                        ((byte)'"', _) => "&quot;"u8,
                        ((byte)'\t', _) => "&#9;"u8,
                        ((byte)'\n', _) => "&#10;"u8,
                        ((byte)'\r', _) => "&#13;"u8,
                        _ => text.Slice(plain, 1),
                    }
            );
            replaced += isForbidden ? 1 : 0;
            text = text[(plain + (isNonCharacter ? 3 : 1))..];
        }

        buffer.Write(text);
        return replaced;
    }

    public static int Write(XmlBuffer buffer, string text, TextPlace place) => Write(buffer, Encoding.UTF8.GetBytes(text), place);

    /// <summary>The same for bytes that may be no valid UTF-8.</summary>
    public static int WriteUnchecked(XmlBuffer buffer, ReadOnlySpan<byte> text, TextPlace place)
    {
        if (Utf8.IsValid(text))
        {
            return Write(buffer, text, place);
        }

        var mended = Encoding.UTF8.GetString(text);
        return Write(buffer, mended, place) + mended.AsSpan().Count('\uFFFD') - text.Count(Replacement);
    }

    /// <summary>The text as a parser would read it from the document.</summary>
    public static string Clean(string text) =>
        text.Any(IsForbidden) ? string.Concat(text.Select(c => IsForbidden(c) ? '\uFFFD' : c)) : text;

    private static bool IsForbidden(char c) => c is (< ' ' and not ('\t' or '\n' or '\r')) or '\uFFFE' or '\uFFFF';

    private static bool IsForbidden(byte b) => IsForbidden((char)b);

    private static SearchValues<byte> Stops(ReadOnlySpan<byte> escaped) =>
        SearchValues.Create([
            .. escaped,
            NonCharacterLead,
            0,
            1,
            2,
            3,
            4,
            5,
            6,
            7,
            8,
            11,
            12,
            14,
            15,
            16,
            17,
            18,
            19,
            20,
            21,
            22,
            23,
            24,
            25,
            26,
            27,
            28,
            29,
            30,
            31,
        ]);
}
