using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Rewriter.Publishing.Sinks.Xml;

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

    /// <summary>Gives how many characters it replaced, bytes that are no UTF-8 among them.</summary>
    /// <param name="buffer">Where to.</param>
    /// <param name="text">The text.</param>
    /// <param name="place">Where it stands.</param>
    /// <param name="inHex">Whether a character reference is hexadecimal.</param>
    public static int Write(XmlBuffer buffer, ReadOnlySpan<byte> text, TextPlace place, bool inHex = false)
    {
        if (!Utf8.IsValid(text))
        {
            var mended = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(text));
            return Write(buffer, mended, place, inHex) + mended.AsSpan().Count(Replacement) - text.Count(Replacement);
        }

        var (replaced, isCData) = (0, place == TextPlace.CData && !text.IsEmpty);
        buffer.Write(isCData ? "<![CDATA["u8 : []);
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
                        ((byte)'\t', _) => inHex ? "&#x9;"u8 : "&#9;"u8,
                        ((byte)'\n', _) => inHex ? "&#xA;"u8 : "&#10;"u8,
                        ((byte)'\r', _) => inHex ? "&#xD;"u8 : "&#13;"u8,
                        _ => text.Slice(plain, 1),
                    }
            );
            replaced += isForbidden ? 1 : 0;
            text = text[(plain + (isNonCharacter ? 3 : 1))..];
        }

        buffer.Write(text);
        buffer.Write(isCData ? "]]>"u8 : []);
        return replaced;
    }

    public static int Write(XmlBuffer buffer, string text, TextPlace place) => Write(buffer, Encoding.UTF8.GetBytes(text), place);

    /// <summary>The text as a parser would read it from the document.</summary>
    public static string Clean(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '\uFFFD') && text.Any(IsForbidden)
            ? string.Concat(text.Select(c => IsForbidden(c) ? '\uFFFD' : c))
            : text;

    private static bool IsForbidden(char c) => c is (< ' ' and not ('\t' or '\n' or '\r')) or '\uFFFE' or '\uFFFF';

    private static bool IsForbidden(byte b) => IsForbidden((char)b);

    private static SearchValues<byte> Stops(ReadOnlySpan<byte> escaped) =>
        SearchValues.Create([.. escaped, NonCharacterLead, .. Enumerable.Range(0, ' ').Select(code => (byte)code).Where(IsForbidden)]);
}
