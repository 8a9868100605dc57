using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Text;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Trees;

namespace Rewriter.Publishing.Reading;

/// <summary>Turns a value into the text that a document shows. Most values already are that text, and are not copied.</summary>
internal static class ValueText
{
    public static string? AsString(Cell cell) => cell.IsNull ? null : Encoding.UTF8.GetString(Of(cell, new()));

    /// <summary>The text in UTF-8. It may lie in <paramref name="scratch"/>, and then lasts until that is next used.</summary>
    public static ReadOnlySpan<byte> Of(Cell cell, ArrayBufferWriter<byte> scratch) =>
        cell.Class switch
        {
            ValueClass.Real => Positional(cell.Bytes, scratch),
            ValueClass.Blob => InBase64(cell.Bytes, scratch),
            ValueClass.PaddedText => cell.Bytes.TrimEnd((byte)' '),
            ValueClass.ZonedTime => InUtc(cell.Bytes),
            _ => cell.Bytes,
        };

    // The database has chosen the digits; this only moves the point.
    private static ReadOnlySpan<byte> Positional(ReadOnlySpan<byte> number, ArrayBufferWriter<byte> scratch)
    {
        var e = number.IndexOfAny((byte)'e', (byte)'E');
        if (e < 0)
        {
            return number[^1] != 'y' ? number
                : number[0] == '-' ? "-INF"u8
                : "INF"u8;
        }

        var sign = number[0] == '-' ? 1 : 0;
        var first = number.Slice(sign, 1);
        var rest = number[Math.Min(sign + 2, e)..e];
        var exponent = int.Parse(number[(e + 1)..], CultureInfo.InvariantCulture);
        scratch.ResetWrittenCount();
        scratch.Write(number[..sign]);
        if (exponent < 0)
        {
            scratch.Write("0."u8);
            WriteZeros(-exponent - 1, scratch);
        }

        scratch.Write(first);
        var hasPoint = exponent >= 0 && exponent < rest.Length;
        scratch.Write(hasPoint ? rest[..exponent] : rest);
        scratch.Write(hasPoint ? "."u8 : []);
        scratch.Write(hasPoint ? rest[exponent..] : []);
        WriteZeros(Math.Max(0, exponent - rest.Length), scratch);
        return scratch.WrittenSpan;
    }

    private static void WriteZeros(int count, ArrayBufferWriter<byte> scratch)
    {
        scratch.GetSpan(count)[..count].Fill((byte)'0');
        scratch.Advance(count);
    }

    private static byte[] InUtc(ReadOnlySpan<byte> printed)
    {
        const int Day = 24 * 60 * 60;
        static int Seconds(string clock) =>
            clock.Split(':').Zip([3600, 60, 1], (part, unit) => int.Parse(part, CultureInfo.InvariantCulture) * unit).Sum();

        var text = Encoding.UTF8.GetString(printed);
        var sign = text.AsSpan().IndexOfAny('+', '-');
        var utc = (Seconds(text[..8]) - (text[sign] == '+' ? 1 : -1) * Seconds(text[(sign + 1)..]) + Day) % Day;
        return Encoding.UTF8.GetBytes(string.Create(CultureInfo.InvariantCulture, $"{TimeSpan.FromSeconds(utc):c}{text[8..sign]}Z"));
    }

    private static ReadOnlySpan<byte> InBase64(ReadOnlySpan<byte> bytes, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        var text = scratch.GetSpan(Base64.GetMaxEncodedToUtf8Length(bytes.Length));
        Base64.EncodeToUtf8(bytes, text, out _, out var length);
        return text[..length];
    }
}
