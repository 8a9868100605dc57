using System.Text;
using System.Xml;
using Rewriter.Diagnostics;
using Rewriter.Text;

namespace Rewriter.Navigation;

/// <summary>Opens and parses an XML file, and turns the failures into diagnostics.</summary>
internal static class XmlFile
{
    public static FileStream Open(string path) =>
        Reading(path, () => BinaryFile.Of(path) is { } binary ? throw binary.Refusal(path) : File.OpenRead(path));

    /// <summary>The reader opens nothing else, whatever the file's DTD names.</summary>
    public static XmlReader ReaderOf(Stream xml)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return XmlReader.Create(xml, new() { DtdProcessing = DtdProcessing.Parse, XmlResolver = null });
    }

    public static T Reading<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var fault = error is FileNotFoundException or DirectoryNotFoundException ? Fault.Input : Fault.Environment;
            throw new RewriterException(
                "unreadable-file",
                new(path),
                error.Message,
                "Check the file's name and permissions.",
                fault,
                error
            );
        }
    }

    public static T Parsing<T>(string name, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (XmlException error)
        {
            var place = new Place(name, error.LineNumber, error.LinePosition);
            throw new RewriterException("bad-xml", place, error.Message, "Make the file well-formed XML.", cause: error);
        }
    }
}
